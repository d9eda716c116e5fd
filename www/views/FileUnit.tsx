/** For an imported file that states no unit: the one that is assumed, and the size that follows. */

import type { Unit } from "../engine/engine.ts";
import { short } from "../state/format.ts";
import { model, unit } from "../state/model.ts";
import { reopenInUnit } from "../state/open.ts";
import { Options } from "../widgets/Options.tsx";

const UNITS: Record<Unit, string> = {
  um: "micrometres",
  mm: "millimetres",
  cm: "centimetres",
  m: "metres",
  in: "inches",
};

export function sizeText(): string {
  const [low, high] = model.value.bounds;
  return `${high.map((side, axis) => short(side - (low[axis] ?? 0), 4)).join(" × ")} ${unit.value}`;
}

export function FileUnit() {
  const { assumedUnit } = model.value;
  if (assumedUnit === null) return null;
  return (
    <>
      <h2>Unit</h2>
      <label class="row">
        <span class="grow">Read as</span>
        <select value={assumedUnit} onChange={({ currentTarget }) => reopenInUnit(currentTarget.value as Unit)}>
          <Options words={UNITS} />
        </select>
      </label>
      <p class="hint">The file states no unit. This makes the part {sizeText()}.</p>
    </>
  );
}
