/** The colour bar of a map's picture, the key to its markings, and the numbers of its defects. */

import { useId } from "preact/hooks";
import type { Vec2 } from "../../base/space.ts";
import type { Frame, MapKey } from "../../engine/engine.ts";
import type { Viewport } from "../Viewport.ts";
import { placementOf } from "./Annotations.tsx";

const BAR_WIDTH = 160;
const LETTER_WIDTH = 5.8;

const rgb = (color: number[]) => `rgb(${color.join(" ")})`;

/** `markingsAt` is the height of the row of markings, which is left out without one. */
export function MapLegend({ mapKey, size, markingsAt }: { mapKey: MapKey; size: Vec2; markingsAt?: number }) {
  const { title, stops, ticks } = mapKey.bar;
  const id = useId();
  const width = Math.max(Math.min(BAR_WIDTH, size[0] - 44 - LETTER_WIDTH * title.length), 120);
  const lengths = mapKey.markings.map(({ name }) => 27 + LETTER_WIDTH * name.length);
  const startOf = (index: number) => lengths.slice(0, index).reduce((sum, length) => sum + length, 0);
  return (
    <g class="key map-key">
      {markingsAt !== undefined && <rect class="backing" width={size[0]} height="41" />}
      {markingsAt !== undefined && lengths.length > 0 && (
        <rect class="backing" x="8" y={markingsAt - 9} width={startOf(lengths.length)} height="18" rx="3" />
      )}
      <g transform="translate(20 16)">
        <linearGradient id={id}>
          {stops.map((color, index) => (
            <stop key={index} offset={index / (stops.length - 1)} stop-color={rgb(color)} />
          ))}
        </linearGradient>
        <rect class="sample" y="-5" width={width} height="10" fill={`url(#${id})`} />
        <path class="rule" d={ticks.map(([share]) => `M${share * width} 5v3`).join("")} />
        {ticks.map(([share, label]) => (
          <text key={share} class="middle" x={share * width} y="16">
            {label}
          </text>
        ))}
        <text x={width + 12}>{title}</text>
      </g>
      {markingsAt !== undefined &&
        mapKey.markings.map(({ name, fill, pattern, ink }, index) => (
          <g key={name} transform={`translate(${14 + startOf(index)} ${markingsAt - 5})`}>
            <rect class="sample" width="10" height="10" fill={rgb(fill)} />
            <path d={pattern} fill="none" stroke={rgb(ink)} />
            <text x="15" y="5">
              {name}
            </text>
          </g>
        ))}
    </g>
  );
}

export function DefectLabels({ mapKey, frame, viewport }: { mapKey: MapKey; frame: Frame; viewport: Viewport }) {
  const { corner, pixel } = placementOf({ frame }, viewport);
  return mapKey.labels.map(({ number, at: [column, row] }) => (
    <g
      key={number}
      class="defect-label"
      transform={`translate(${corner[0] + (column + 1) * pixel + 11} ${corner[1] + row * pixel - 10})`}
    >
      <rect x="-8" y="-7" width="16" height="14" rx="3" />
      <text class="middle">{number}</text>
    </g>
  ));
}
