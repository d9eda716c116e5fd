/** How a property on the section is mixed, and what it is under the pointer. */

import type { ReadonlySignal } from "@preact/signals";
import { short } from "../../base/format.ts";
import { MIXING_RULES, PROPERTY_CASES } from "../../base/properties.ts";
import type { Vec3 } from "../../base/space.ts";
import type { PropertyChoice } from "../../engine/engine.ts";
import { Options } from "../../widgets/Options.tsx";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";

interface PickProps<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value;
  change(value: Value): Partial<PropertyChoice>;
}

function Pick<Value extends string>({ label, options, value, change }: PickProps<Value>) {
  const { shading } = useView();
  function pick(value: Value) {
    if (shading.value.kind === "property") shading.value = { ...shading.value, ...change(value) };
  }
  return (
    <select aria-label={label} value={value} onChange={({ currentTarget }) => pick(currentTarget.value as Value)}>
      <Options words={options} />
    </select>
  );
}

export function PropertyControls() {
  const { model } = useModel();
  const { shownProperty } = useView();
  const shown = shownProperty.value;
  if (!shown) return null;
  const matrices = Object.fromEntries(model.value.materials.map(({ name }, index) => [index, `In ${name}`]));
  return (
    <div class="toolbar property-controls">
      <Pick label="Mixing rule" options={MIXING_RULES} value={shown.rule} change={(rule) => ({ rule })} />
      {shown.rule === "mori-tanaka" && (
        <Pick
          label="Matrix"
          options={{ ...matrices, first: "In the first material" }}
          value={String(shown.matrix ?? "first")}
          change={(matrix: string) => ({ matrix: matrix === "first" ? null : Number(matrix) })}
        />
      )}
      <Pick label="Case" options={PROPERTY_CASES} value={shown.case} change={(picked) => ({ case: picked })} />
    </div>
  );
}

export function PropertyReadOut({ at }: { at: ReadonlySignal<Vec3 | undefined> }) {
  const { session } = useEngine();
  const { shownProperty } = useView();
  const { answer } = useQuery(
    () => shownProperty.value && at.value && { choice: shownProperty.value, at: at.value },
    (request) => session.propertyAt(request),
  );
  const [shown, values] = [shownProperty.value, answer.value];
  if (!shown || !values || Number.isNaN(values.nominal)) return null;
  const { nominal, lowest, highest } = values;
  return (
    <b>
      {short(nominal, 4)} {shown.unit}
      {lowest < highest && ` (${short(lowest, 4)} to ${short(highest, 4)})`}
    </b>
  );
}
