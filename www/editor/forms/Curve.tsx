/** Bias and gain on a live curve, or a formula in their place. */

import { useRef } from "preact/hooks";
import { clamp, roundTo } from "../../base/space.ts";
import { useGestures } from "../../widgets/gestures.ts";
import { useEditor } from "../context.ts";
import type { Path } from "../settings.ts";
import { Field, Line } from "./fields.tsx";

const WIDTH = 104;
const HEIGHT = 78;
const STEPS = 104;
/** With these the curve is a straight line. */
const PLAIN = { bias: 1, gain: 0.5 };
const KNOBS = [
  ["bias", "Bias"],
  ["gain", "Gain"],
] as const;

type Knob = keyof typeof PLAIN;

function Plot({ path, values, ends }: { path: Path; values: Record<Knob, number>; ends: [string, string] }) {
  const { adjust, bindings } = useEditor();
  // Unrounded, so that many small steps add up.
  const dragged = useRef(values);
  if (KNOBS.some(([knob]) => Math.abs(dragged.current[knob] - values[knob]) > 0.0051)) dragged.current = values;
  const gestures = useGestures({
    drag({ step: [right, down] }) {
      const { bias, gain } = dragged.current;
      dragged.current = {
        bias: clamp(bias - down / (2 * HEIGHT), 0, 1),
        gain: clamp(gain + right / (2 * WIDTH), 0, 1),
      };
      for (const [knob] of KNOBS) {
        const value = roundTo(dragged.current[knob], 0.01);
        if (value !== values[knob]) adjust([...path, knob], value, `curve ${path}`);
      }
    },
  });
  const points = [...bindings.curvePoints(values.bias, values.gain, STEPS)];
  const line = points.map((value, step) => `${(WIDTH * step) / STEPS} ${(HEIGHT * (1 - value)).toFixed(2)}`);
  return (
    <div
      class="curve-plot"
      role="application"
      aria-label="Curve. Up and down set bias; left and right, gain."
      {...gestures}
    >
      <svg width={WIDTH} height={HEIGHT + 14} aria-hidden="true">
        <rect width={WIDTH} height={HEIGHT} />
        <path class="guide" d={`M0 ${HEIGHT}L${WIDTH} 0M${WIDTH / 2} 0V${HEIGHT}M0 ${HEIGHT / 2}H${WIDTH}`} />
        <path class="curve" d={`M${line.join("L")}`} />
        <circle cx={WIDTH / 2} cy={HEIGHT * (1 - (points[STEPS / 2] ?? 0))} r="4" />
        <text y={HEIGHT + 12}>{ends[0]}</text>
        <text x={WIDTH} y={HEIGHT + 12} text-anchor="end">
          {ends[1]}
        </text>
      </svg>
    </div>
  );
}

/** `ends` say where t is 0 and where it is 1. */
export function Curve({ path, ends }: { path: Path; ends: [string, string] }) {
  const { adjust, change, has, read } = useEditor();
  const at = (key: string) => [...path, key];
  if (["bias", "gain", "formula"].some((key) => read(at(key)) instanceof Map)) {
    return <p class="hint">Each material has a curve of its own. Change those in the text.</p>;
  }
  const formula = (value: string | null) =>
    change(...KNOBS.map(([knob]) => ({ path: at(knob), value: null })), { path: at("formula"), value });
  if (has(at("formula"))) {
    return (
      <Line caption="Formula of t">
        <Field label="Formula of t" path={at("formula")} kind="text" />
        <button type="button" class="link add" onClick={() => formula(null)}>
          Use a curve
        </button>
      </Line>
    );
  }
  const [bias, gain] = KNOBS.map(([knob]) => read(at(knob)) ?? PLAIN[knob]);
  const values = typeof bias === "number" && typeof gain === "number" ? { bias, gain } : undefined;
  return (
    <div class="curve-form">
      {values ? <Plot {...{ path, values, ends }} /> : <p class="hint">The curve follows an expression.</p>}
      <div>
        {KNOBS.map(([knob, words]) => (
          <div key={knob} class="row">
            <span class="caption">{words}</span>
            <input
              type="range"
              min="0"
              max="1"
              step="0.01"
              aria-label={`${words} slider`}
              value={values?.[knob]}
              onInput={({ currentTarget }) => adjust(at(knob), currentTarget.valueAsNumber)}
            />
            <Field label={words} path={at(knob)} otherwise={String(PLAIN[knob])} />
          </div>
        ))}
        <button type="button" class="link add" onClick={() => formula("t")}>
          Use a formula
        </button>
      </div>
    </div>
  );
}
