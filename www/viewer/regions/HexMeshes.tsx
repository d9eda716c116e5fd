/** The large scale of a part: its equivalent materials, and the zones that have them. */

import { counted, equivalentText } from "../../base/format.ts";
import type { HexMeshSummary } from "../../engine/engine.ts";
import { Choice } from "../../widgets/Choice.tsx";
import { Swatch } from "../../widgets/Swatch.tsx";
import { useModel } from "../../workspace/context.ts";
import { useViewer } from "../context.ts";

function Zones({ mesh: { name, zones } }: { mesh: HexMeshSummary }) {
  const { model } = useModel();
  const { changeSetting } = useViewer();
  const assign = (zone: string | null, equivalent: string) =>
    changeSetting(["hexmeshes", name, ...(zone === null ? [] : ["zones", zone]), "equivalent"], equivalent);
  return zones.map(([zone, equivalent]) => (
    <label key={zone} class="row zone-choice">
      <span class="grow">{zone ?? (zones.length > 1 ? `rest of ${name}` : name)}</span>
      <select value={equivalent} onChange={({ currentTarget }) => assign(zone, currentTarget.value)}>
        {model.value.equivalents.map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </select>
    </label>
  ));
}

export function HexMeshes() {
  const { model, unit } = useModel();
  const { chosenScale, hexmeshDetails } = useViewer();
  if (model.value.hexmeshes.length === 0) return null;
  return (
    <>
      <h2>Elements</h2>
      <Choice
        label="Scale"
        options={{ small: "Small scale", large: "Large scale" }}
        value={chosenScale.value}
        onChange={(chosen) => (chosenScale.value = chosen)}
      />
      {model.value.hexmeshes.map((mesh, index) => (
        <div key={mesh.name} class="hexmesh">
          <ul aria-label={`Equivalent materials of ${mesh.name}`}>
            {hexmeshDetails.value?.[index]?.equivalents.map((equivalent) => (
              <li key={equivalent.name}>
                <div class="row">
                  <Swatch color={equivalent.color} />
                  <b class="grow">{equivalent.name}</b>
                  <span class="muted">{counted(equivalent.elements, "element")}</span>
                </div>
                <p class="hint">{equivalentText(equivalent, unit.value)}</p>
              </li>
            ))}
          </ul>
          {model.value.equivalents.length > 1 && <Zones mesh={mesh} />}
        </div>
      ))}
    </>
  );
}
