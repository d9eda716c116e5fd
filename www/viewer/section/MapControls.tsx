/** What the section shows of a map, and the cell under the pointer. */

import type { ReadonlySignal } from "@preact/signals";
import { perCent } from "../../base/format.ts";
import type { Vec3 } from "../../base/space.ts";
import { useInspection } from "../../inspection/context.ts";
import { QUANTITIES } from "../../inspection/maps/showing.ts";
import { VerdictBadge } from "../../inspection/verdicts.tsx";
import { Choice } from "../../widgets/Choice.tsx";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";

/** A model that names no void can still be given an image of its pores. */
function useComponentName() {
  const { model } = useModel();
  return (component: number) => model.value.materials[component]?.name ?? "void";
}

export function MapControls({ isInView }: { isInView: boolean }) {
  const { mapChoice, mappedComponents, maps, mapShading, showMap } = useInspection();
  const nameOf = useComponentName();
  const shading = mapShading.value;
  const last = maps.value.at(-1);
  if (!shading || !last) return null;
  return (
    <div class="toolbar map-controls">
      {isInView ? (
        <>
          <Choice
            label="What the map shows"
            options={QUANTITIES}
            value={shading.quantity}
            onChange={(quantity) => (mapChoice.value = { ...shading, quantity })}
          />
          <select
            aria-label="Material on the map"
            disabled={shading.quantity === "used"}
            value={shading.component}
            onChange={({ currentTarget }) => (mapChoice.value = { ...shading, component: Number(currentTarget.value) })}
          >
            {mappedComponents.value.map((component) => (
              <option key={component} value={component}>
                {nameOf(component)}
              </option>
            ))}
          </select>
        </>
      ) : (
        <>
          <span class="muted">No cell is in view, so this is the nominal part.</span>
          <button type="button" onClick={() => showMap(last)}>
            Go to the map
          </button>
        </>
      )}
    </div>
  );
}

export function CellReadOut({ at }: { at: ReadonlySignal<Vec3 | undefined> }) {
  const { session } = useEngine();
  const { wholeFrame } = useView();
  const { judged, mapShading } = useInspection();
  const nameOf = useComponentName();
  const { answer } = useQuery(
    () => {
      if (!at.value || !mapShading.value || !judged.value) return undefined;
      return { frame: { ...wholeFrame(2), centre: at.value }, shading: mapShading.value };
    },
    ({ frame, shading }) => session.cellAt(frame, shading),
  );
  const cell = judged.value && answer.value;
  if (!cell || !mapShading.value) return null;
  const name = nameOf(mapShading.value.component);
  const { measured = null, nominal = null } = cell.materials[name] ?? {};
  return (
    <span class="cell-read-out">
      <span>Cell {cell.number}</span>
      {measured !== null && (
        <b>
          {name} {perCent(measured)}
        </b>
      )}
      {measured !== null && nominal !== null && <span>nominal {perCent(nominal)}</span>}
      {cell.used !== null && <span>used {Math.round(100 * cell.used)} %</span>}
      {cell.verdict && <VerdictBadge verdict={cell.verdict} />}
      {!cell.counted && <span>not counted</span>}
    </span>
  );
}
