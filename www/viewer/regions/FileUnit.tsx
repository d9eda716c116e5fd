/** For an imported file that states no unit: the one that is assumed, and the size that follows. */

import { sizeText } from "../../base/format.ts";
import type { Unit } from "../../engine/engine.ts";
import { Options } from "../../widgets/Options.tsx";
import { useModel } from "../../workspace/context.ts";
import { useViewer } from "../context.ts";

const UNITS: Record<Unit, string> = {
  um: "micrometres",
  mm: "millimetres",
  cm: "centimetres",
  m: "metres",
  in: "inches",
};

export function FileUnit() {
  const { model, unit } = useModel();
  const { reopenInUnit } = useViewer();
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
      <p class="hint">The file states no unit. This makes the part {sizeText(model.value.bounds, unit.value)}.</p>
    </>
  );
}
