import type { ReadonlySignal } from "@preact/signals";
import { perCent, pointText } from "../../base/format.ts";
import type { Vec3 } from "../../base/space.ts";
import { useEngine, useModel, useQuery } from "../../workspace/context.ts";
import { CellReadOut } from "./MapControls.tsx";
import { PropertyReadOut } from "./PropertyControls.tsx";

/** What is under the pointer. */
export function ReadOut({ at }: { at: ReadonlySignal<Vec3 | undefined> }) {
  const { session } = useEngine();
  const { unit } = useModel();
  const probe = useQuery(
    () => at.value,
    (at) => session.probe({ at, measured: {} }, {}),
  ).answer.value;
  if (!probe || (probe.regions.length === 0 && !probe.element)) return null;
  const present = Object.entries(probe.materials).filter(([, { nominal }]) => nominal);
  return (
    <p class="read-out">
      <span>
        {pointText(probe.at)} {unit.value}
      </span>
      {probe.element && (
        <span>
          element {probe.element.number}, {probe.element.equivalent.name}
        </span>
      )}
      <b>{probe.regions.join(", ") || "no material"}</b>
      {present.map(([name, { nominal }]) => (
        <span key={name}>
          {name} {perCent(nominal ?? 0)}
        </span>
      ))}
      {probe.regions.length > 0 && <span class="muted">{present.length > 0 ? `by ${probe.basis}` : "undefined"}</span>}
      <PropertyReadOut at={at} />
      <CellReadOut at={at} />
    </p>
  );
}
