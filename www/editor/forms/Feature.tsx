/** The feature that is selected in the tree. */

import { useViewer } from "../../viewer/context.ts";
import { useModel } from "../../workspace/context.ts";
import { useEditor } from "../context.ts";
import { Composition } from "./Composition.tsx";
import { Curve } from "./Curve.tsx";
import { Line, Vector } from "./fields.tsx";
import { RECIPES } from "./fills.ts";

/** A feature with one of these keys blends its children. */
const BLENDING = ["line", "arc", "area", "loft", "between", "to"];
const PLACES = { point: "At", through: "Through", centre: "Centre" };

export function Feature() {
  const { unit } = useModel();
  const { selectedFeature } = useViewer();
  const { has } = useEditor();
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
