/** The grey levels of a scan, on which a threshold is set by pointing or with the arrow keys. */

import { short } from "../../base/format.ts";
import type { Histogram } from "../../engine/engine.ts";

const HEIGHT = 100;

interface Props {
  histogram: Histogram;
  level: number | undefined;
  isVoidBright: boolean;
  onChange(level: number): void;
}

export function HistogramPlot({ histogram: { start, width, counts, range }, level, isVoidBright, onChange }: Props) {
  const bins = counts.length;
  // Pores are a small share of a scan, and would not show on a linear scale.
  const tallest = Math.log1p(Math.max(1, ...counts));
  const outline = counts.map((count, bin) => `V${HEIGHT * (1 - Math.log1p(count) / tallest)}H${bin + 1}`).join("");
  const split = level === undefined ? undefined : Math.min(Math.max((level - start) / width, 0), bins);
  const choose = (bin: number) => onChange(Number(short(start + bin * width, 6)));
  return (
    <div class="histogram">
      <div>
        <svg viewBox={`0 0 ${bins} ${HEIGHT}`} preserveAspectRatio="none" role="img" aria-label="Histogram">
          {split !== undefined && (
            <rect x={isVoidBright ? split : 0} width={isVoidBright ? bins - split : split} height={HEIGHT} />
          )}
          <path d={`M0 ${HEIGHT}${outline}V${HEIGHT}Z`} />
          {split !== undefined && <line x1={split} x2={split} y2={HEIGHT} />}
        </svg>
        <input
          type="range"
          aria-label="Threshold on the histogram"
          aria-valuetext={level === undefined ? "none" : short(level)}
          min={0}
          max={bins}
          value={split ?? 0}
          onInput={({ currentTarget }) => choose(currentTarget.valueAsNumber)}
        />
      </div>
      <p class="row hint">
        <span>{range && short(range[0], 6)}</span>
        <span class="grow">Grey level, with counts on a log scale</span>
        <span>{range && short(range[1], 6)}</span>
      </p>
    </div>
  );
}
