/** The model as forms. */

import { useSignal } from "@preact/signals";
import type { Setting } from "../../engine/engine.ts";
import { FeatureTree } from "../../viewer/regions/FeatureTree.tsx";
import { Swatch } from "../../widgets/Swatch.tsx";
import { useModel } from "../../workspace/context.ts";
import { useEditor } from "../context.ts";
import { table } from "../settings.ts";
import { Feature } from "./Feature.tsx";
import { Amounts, Card, Field, Line, Name, Pick, Remove } from "./fields.tsx";
import { FILLS } from "./fills.ts";
import { Region } from "./Region.tsx";
import { call, solidsWithin } from "./Shape.tsx";

function Part() {
  return (
    <>
      {Object.entries({ name: "Name", part_number: "Part number", revision: "Revision" }).map(([key, label]) => (
        <Line key={key} caption={label}>
          <Field label={label} path={[key]} kind="text" otherwise="" />
        </Line>
      ))}
      <Line caption="Units">
        <Pick label="Units" path={["units"]} options={["mm", ["um", "µm"], "cm", "m", "in"]} />
        <span class="caption">Fractions by</span>
        <Pick label="Basis of fractions" path={["basis"]} options={["volume", "weight"]} />
      </Line>
      <Amounts path={["define"]} of="definition" fresh={[]} />
    </>
  );
}

function Material({ name }: { name: string }) {
  const { model } = useModel();
  const { adjust, colorOf, set } = useEditor();
  const path = ["materials", name];
  const index = model.value.materials.findIndex((own) => own.name === name);
  const isUsed = model.value.regions.some(
    ({ components, tolerances }) =>
      components.includes(index) || tolerances.some(({ component }) => component === index),
  );
  return (
    <>
      <Line caption="Name">
        <Name label="Name of the material" path={path} />
        <input
          type="color"
          aria-label="Colour"
          value={colorOf(name)}
          onInput={({ currentTarget }) => adjust([...path, "color"], currentTarget.value)}
        />
        <Remove what={name} isUsed={isUsed} onClick={() => set(path, null)} />
      </Line>
      <Line caption="Density">
        <Field label="Density" path={[...path, "density"]} otherwise="unknown" />
        g/cm³
      </Line>
      <Amounts
        path={[...path, "elements"]}
        of="element"
        fresh={["Fe", "Ni", "Cr", "Ti", "Al", "Cu", "Mo", "Co", "Nb", "V", "W", "Mn", "Si", "C", "O"]}
        unit="wt %"
      />
      <Amounts path={[...path, "properties"]} of="property" fresh={[]} />
    </>
  );
}

export function Forms() {
  const { model } = useModel();
  const { colorOf, fillOf, keysAt, materialNames, set, settings, unusedName } = useEditor();
  const added = useSignal("");
  if (!settings.value) return <p class="forms muted">The forms come back when the text is valid TOML again.</p>;
  const regions = keysAt(["regions"]);
  const add = (collection: string, stem: string, value: Setting) => {
    added.value = unusedName([collection], stem);
    set([collection, added.value], value);
  };
  const ball = call("sphere", Object.values(solidsWithin(model.value.bounds).sphere ?? {}));
  // Cards are keyed by position, so that one stays open when it is renamed.
  return (
    <div class="forms side">
      <Card label="Part" summary={<b>Name, units and definitions</b>}>
        <Part />
      </Card>
      <div class="row">
        <h2 class="grow">Materials</h2>
        <button type="button" onClick={() => add("materials", "material", table({}))}>
          Add material
        </button>
      </div>
      {materialNames.value.map((name, index) => (
        <Card
          key={`material ${index}`}
          label={`Material ${name}`}
          startsOpen={name === added.value}
          summary={
            <>
              <Swatch color={colorOf(name)} /> <b>{name}</b>
            </>
          }
        >
          <Material name={name} />
        </Card>
      ))}
      <div class="row">
        <h2 class="grow">Regions</h2>
        <button
          type="button"
          onClick={() => add("regions", "region", table({ shape: ball, material: materialNames.value.at(-1) ?? "" }))}
        >
          Add region
        </button>
      </div>
      {regions.map((name, index) => (
        <Card
          key={`region ${index}`}
          label={`Region ${name}`}
          startsOpen={regions.length === 1 || name === added.value}
          summary={
            <>
              <b>{name}</b> <span class="muted">{FILLS[fillOf(["regions", name])].toLowerCase()}</span>
            </>
          }
        >
          <Region name={name} />
        </Card>
      ))}
      {regions.length > 1 && <p class="hint">Where regions overlap, the later one holds.</p>}
      <FeatureTree />
      {keysAt(["features"]).length > 0 && <Feature />}
    </div>
  );
}
