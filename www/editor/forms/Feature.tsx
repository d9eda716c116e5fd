/** The feature that is selected in the tree. */

import { selectedFeature } from "../../state/highlight.ts";
import { unit } from "../../state/model.ts";
import { has } from "../settings.ts";
import { Composition, RECIPES } from "./Composition.tsx";
import { Curve } from "./Curve.tsx";
import { Line, Vector } from "./fields.tsx";

/** A feature with one of these keys blends its children. */
const BLENDING = ["line", "arc", "area", "loft", "between", "to"];
const PLACES = { point: "At", through: "Through", centre: "Centre" };

export function Feature() {
  const selected = selectedFeature.value;
  const path = ["features", selected?.name ?? ""];
  if (!selected || selected.isRegion || !has(path)) return <p class="hint">Select a feature to change it.</p>;
  const owns = (key: string) => has([...path, key]);
  return (
    <fieldset key={selected.name} class="card" aria-label={`Feature ${selected.name}`}>
      <b>{selected.name}</b>
      {Object.entries(PLACES).map(
        ([key, label]) =>
          owns(key) && (
            <Line key={key} caption={label}>
              <Vector label={label} path={[...path, key]} />
              {unit.value}
            </Line>
          ),
      )}
      <Composition path={path} otherwise={owns("point") || owns("face") ? "None" : "From its children"} />
      {BLENDING.some(owns) && !RECIPES.some(owns) && <Curve path={path} ends={["first", "last"]} />}
    </fieldset>
  );
}
