/** The regions with their tolerances, and the materials. */

import { sentence, short, sizeText, volumeText } from "../../base/format.ts";
import type { RegionSummary } from "../../engine/engine.ts";
import { useInspection } from "../../inspection/context.ts";
import { Swatch } from "../../widgets/Swatch.tsx";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";
import type { RegionStyle } from "../../workspace/view.ts";
import { ConnectedPieces } from "./ConnectedPieces.tsx";
import { FeatureTree } from "./FeatureTree.tsx";
import { FileUnit } from "./FileUnit.tsx";
import { HexMeshes } from "./HexMeshes.tsx";

const NEXT_STYLE: Record<RegionStyle, RegionStyle> = { shown: "clear", clear: "hidden", hidden: "shown" };
const STYLE_NAMES: Record<RegionStyle, string> = { shown: "shown", clear: "see-through", hidden: "hidden" };

/** One row for each tolerance, stacked as on a drawing. */
function ControlFrame({ region: { name, tolerances, maxVoid, profile } }: { region: RegionSummary }) {
  const { components, unit } = useModel();
  const rows = tolerances.map(({ component, written }) => [written, components.value[component]?.name]);
  if (maxVoid !== null) rows.push([`≤ ${short(maxVoid)}`, "void"]);
  if (profile !== null) rows.push([`${short(profile)} ${unit.value}`, "⌓ profile"]);
  if (rows.length === 0) return null;
  return (
    <table class="control-frame" aria-label={`Tolerances of ${name}`}>
      <tbody>
        {rows.map(([width, of]) => (
          <tr key={`${width} ${of}`}>
            <td>{width}</td>
            <th scope="row">{of}</th>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Region({ region, index }: { region: RegionSummary; index: number }) {
  const { components } = useModel();
  const { regionStyles } = useView();
  const { probe } = useInspection();
  const own = components.value.filter((component) => region.components.includes(component.index));
  const colors = own.map(({ color }) => color);
  const makeUp = own.length === 1 ? own[0]?.name : "graded";
  const style = regionStyles.value[index] ?? "shown";
  return (
    <li class={probe.answer.value?.regions.includes(region.name) ? "region selected" : "region"}>
      <div class="row">
        <Swatch color={`linear-gradient(90deg, ${[colors[0], ...colors].join()})`} />
        <b>{region.name}</b>
        <span class="muted grow">{makeUp !== region.name && makeUp}</span>
        <button
          type="button"
          class={`quiet eye ${style}`}
          aria-label={`${region.name} is ${STYLE_NAMES[style]}. Make it ${STYLE_NAMES[NEXT_STYLE[style]]}`}
          title={`Make it ${STYLE_NAMES[NEXT_STYLE[style]]}`}
          onClick={() => (regionStyles.value = regionStyles.value.with(index, NEXT_STYLE[style]))}
        />
      </div>
      <ControlFrame region={region} />
    </li>
  );
}

export function Regions() {
  const { session } = useEngine();
  const { model, unit } = useModel();
  const { regions, materials, basis, warnings } = model.value;
  const info = useQuery(
    () => true,
    () => session.info(),
  ).answer.value;
  return (
    <section class="pane side regions" aria-label="Regions and materials">
      <FileUnit />
      <h2>Regions</h2>
      <ul>
        {regions.map((region, index) => (
          <Region key={region.name} region={region} index={index} />
        ))}
      </ul>
      {regions.some((region) => region.tolerances.length > 0) && (
        <p class="hint">A frame gives the total width of each zone, as a fraction by {basis}.</p>
      )}
      <FeatureTree />
      <HexMeshes />
      <h2>Materials</h2>
      <ul>
        {materials.map(({ name, color }) => (
          <li key={name} class="row">
            <Swatch color={color} />
            <span class="grow">{name}</span>
            <span class="muted">{volumeText(info?.materials[name]?.volume, unit.value)}</span>
          </li>
        ))}
      </ul>
      <h2>Size</h2>
      <p class="row">{sizeText(model.value.bounds, unit.value)}</p>
      {(info?.warnings ?? warnings).map((warning) => (
        <p key={warning} class="warning">
          {sentence(warning)}
        </p>
      ))}
      <ConnectedPieces />
    </section>
  );
}
