/** The large scale of a part: its equivalent materials, and the zones that have them. */

import type { EquivalentInfo, HexMeshSummary } from "../engine/engine.ts";
import { counted, perCent, short } from "../state/format.ts";
import { model, unit } from "../state/model.ts";
import { chosenScale, hexmeshDetails } from "../state/scale.ts";
import { Choice } from "../widgets/Choice.tsx";
import { Swatch } from "../widgets/Swatch.tsx";

export function makeUp({ cell, material, radius, relative_density }: EquivalentInfo): string {
  if (radius === null) return `Solid ${material}`;
  return `${cell} of ${material}, radius ${short(radius, 3)}\u00a0${unit.value}, ${perCent(relative_density)} dense`;
}

async function assign(mesh: string, zone: string | null, equivalent: string): Promise<void> {
  const { set } = await import("../editor/settings.ts");
  set(["hexmeshes", mesh, ...(zone === null ? [] : ["zones", zone]), "equivalent"], equivalent);
}

function Zones({ mesh: { name, zones } }: { mesh: HexMeshSummary }) {
  return zones.map(([zone, equivalent]) => (
    <label key={zone} class="row zone-choice">
      <span class="grow">{zone ?? (zones.length > 1 ? `rest of ${name}` : name)}</span>
      <select value={equivalent} onChange={({ currentTarget }) => assign(name, zone, currentTarget.value)}>
        {model.value.equivalents.map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </select>
    </label>
  ));
}

export function HexMeshes() {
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
                <p class="hint">{makeUp(equivalent)}</p>
              </li>
            ))}
          </ul>
          {model.value.equivalents.length > 1 && <Zones mesh={mesh} />}
        </div>
      ))}
    </>
  );
}
