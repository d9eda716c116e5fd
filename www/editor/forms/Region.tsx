import { useModel } from "../../workspace/context.ts";
import { useEditor } from "../context.ts";
import type { Path } from "../settings.ts";
import { Weights } from "./Composition.tsx";
import { Line, Name, Pick, Remove, Select } from "./fields.tsx";
import { FILLS, type Fill } from "./fills.ts";
import { Ramp } from "./Ramp.tsx";
import { Shape } from "./Shape.tsx";
import { Texture } from "./Texture.tsx";
import { Tolerances } from "./Tolerances.tsx";

function Filling({ path, fill }: { path: Path; fill: Fill }) {
  const { componentNames, keysAt, proxiesFor } = useEditor();
  const own = [...path, fill];
  const named = (label: string, options: string[]) => (
    <Line caption={label}>
      <Pick label={label} path={own} options={options} />
    </Line>
  );
  switch (fill) {
    case "material":
      return named("Material", componentNames.value);
    case "feature":
      return named("Feature", keysAt(["features"]));
    case "proxy":
      return named("Proxy", proxiesFor(path));
    case "fractions":
      return <Weights label="Mixture" path={own} />;
    case "texture":
      return <Texture path={[...path, "gradient"]} />;
    default:
      return <Ramp path={[...path, "gradient"]} isLayered={fill === "layer"} />;
  }
}

export function Region({ name }: { name: string }) {
  const { model } = useModel();
  const { fillOf, has, keysAt, proxiesFor, refill, regionBounds, set } = useEditor();
  const path = ["regions", name];
  const [fill, hasShape] = [fillOf(path), has([...path, "shape"])];
  const isMeshed = has([...path, "hexmesh"]);
  const hasOwnFill = ["material", "fractions", "gradient", "feature", "proxy"].some((key) => has([...path, key]));
  const isOffered = (own: string) =>
    own === "feature" ? keysAt(["features"]).length > 0 : hasShape && (own !== "proxy" || proxiesFor(path).length > 0);
  return (
    <>
      <Line caption="Name">
        <Name label="Name of the region" path={path} />
        <Remove
          what={`region ${name}`}
          isUsed={model.value.regions.length === 1 && keysAt(["regions"]).length === 1}
          onClick={() => set(path, null)}
        />
      </Line>
      {isMeshed && (
        <Line caption="Mesh">
          <Pick label="Hexahedral mesh" path={[...path, "hexmesh"]} options={keysAt(["hexmeshes"])} />
        </Line>
      )}
      {(hasShape || (fill !== "feature" && !isMeshed)) && (
        <Shape path={[...path, "shape"]} around={regionBounds(name)} />
      )}
      {isMeshed && !hasOwnFill ? (
        <p class="hint">It is made of its elements' build materials.</p>
      ) : (
        <>
          <div class="row">
            <h3 class="caption">Fill</h3>
            <Select
              label="Fill"
              options={Object.entries(FILLS).filter(([own]) => own === fill || isOffered(own))}
              value={fill}
              onChange={(chosen) => refill(path, chosen as Fill)}
            />
          </div>
          <Filling path={path} fill={fill} />
        </>
      )}
      <Tolerances region={path} />
    </>
  );
}
