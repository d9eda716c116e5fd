/** Shifts each material within its tolerance (Ameta and Witherell, 2019, figure 9). */

import { perCent } from "../../base/format.ts";
import { NumberField } from "../../widgets/NumberField.tsx";
import { Swatch } from "../../widgets/Swatch.tsx";
import { useModel } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";

/** The figure's three cases, as the shifts of two materials. A third moves as the first does, and so on. */
const EXTREMES = [
  [-1, 1],
  [1, -1],
  [1, 0],
];

const signOf = (shift: number) => (shift < 0 ? "−" : shift > 0 ? "+" : "0");

function worded(shift: number): string {
  const limit = shift < 0 ? "lower limit" : "upper limit";
  return shift === 0
    ? "nominal"
    : Math.abs(shift) === 1
      ? `at its ${limit}`
      : `${Math.round(100 * Math.abs(shift))} % to its ${limit}`;
}

export function WhatIfPanel() {
  const { model } = useModel();
  const { shiftedSection, shifts, threshold } = useInspection();
  const { materials, regions } = model.value;
  const isToleranced = (index: number) =>
    regions.some(({ tolerances }) => tolerances.some(({ component }) => component === index));
  if (!materials.some((_, index) => isToleranced(index)))
    return <p class="muted">No material has a tolerance to move within.</p>;
  const preset = (label: string, pair: number[]) => {
    const wanted = materials.map((_, index) => (isToleranced(index) ? (pair[index % 2] ?? 0) : 0));
    return (
      <button
        key={label}
        type="button"
        class="grow"
        aria-label={label}
        title={label}
        aria-pressed={String(wanted) === String(shifts.value)}
        onClick={() => (shifts.value = wanted)}
      >
        {label === "Nominal" ? label : wanted.slice(0, 4).map(signOf).join(" ")}
      </button>
    );
  };
  const result = shiftedSection.value;
  return (
    <div class="tool">
      <p>Move each material within its tolerance. The section shows the result, with a grid where it has changed.</p>
      <ul>
        {materials.map(({ name, color }, index) => (
          <li key={name} class="material">
            <div class="row">
              <Swatch color={color} />
              <b class="grow">{name}</b>
              <span class="muted">{isToleranced(index) ? worded(shifts.value[index] ?? 0) : "no tolerance"}</span>
            </div>
            <input
              type="range"
              min={-1}
              max={1}
              step={0.05}
              aria-label={`Shift of ${name}`}
              aria-valuetext={worded(shifts.value[index] ?? 0)}
              disabled={!isToleranced(index)}
              value={shifts.value[index]}
              onInput={({ currentTarget }) => (shifts.value = shifts.value.with(index, currentTarget.valueAsNumber))}
            />
          </li>
        ))}
      </ul>
      <h2>Extremes</h2>
      <div class="row">
        {EXTREMES.map((pair, index) => preset(`Extreme ${index + 1}`, pair))}
        {preset("Nominal", [0, 0])}
      </div>
      <div class="with-unit">
        <span class="grow">Mark a change of more than</span>
        <NumberField
          label="Threshold"
          value={Number((100 * threshold.value).toPrecision(12))}
          onChange={(value) => (threshold.value = value / 100)}
        />
        %
      </div>
      <p class="outcome" role="status" aria-label="Effect of the shifts">
        {result &&
          `${perCent(result.marked)} of the toleranced area in view is marked. The greatest change in a fraction is ${perCent(result.greatest)}.`}
      </p>
    </div>
  );
}
