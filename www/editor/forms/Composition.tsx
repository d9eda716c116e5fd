/** What something is made of: one material, a mixture, or the same as something else. */

import { useEditor } from "../context.ts";
import { only, type Path, textOf } from "../settings.ts";
import { Field, Line, Pick, Select } from "./fields.tsx";
import { RECIPES } from "./fills.ts";

/** Values of the list of materials. A material cannot have a blank name, so these are never taken for one. */
const MIXTURE = " ";
const PROXY = "  ";

export function Weights({ label, path }: { label: string; path: Path }) {
  const { componentNames, keysAt } = useEditor();
  return (
    <>
      {[...new Set([...componentNames.value, ...keysAt(path)])].map((name) => (
        <Line key={name} caption={<span class="inner">{name}</span>}>
          <Field label={`${label}: share of ${name}`} path={[...path, name]} kind="fraction" otherwise="none" />
        </Line>
      ))}
      <p class="hint inner">Each share is a number, a formula of x, y and z, or “rest”.</p>
    </>
  );
}

/** One end of a gradient, which is a material's name or a table under one key. */
export function End({ label, path }: { label: string; path: Path }) {
  const { asMixture, componentNames, read, set } = useEditor();
  const value = read(path);
  return (
    <>
      <Line caption={label}>
        <Select
          label={`${label} material`}
          options={[...componentNames.value, [MIXTURE, "A mixture"]]}
          value={value instanceof Map ? MIXTURE : textOf(value)}
          onChange={(chosen) => set(path, chosen === MIXTURE ? asMixture(value) : chosen)}
        />
      </Line>
      {value instanceof Map && <Weights label={label} path={path} />}
    </>
  );
}

/** Of a surface, a blob or a feature. `otherwise` is what holds if it has none, where that is allowed. */
export function Composition({ path, otherwise }: { path: Path; otherwise?: string }) {
  const { asMixture, change, componentNames, has, proxiesFor, read } = useEditor();
  const [material, proxies] = [read([...path, "material"]), proxiesFor(path)];
  const value = has([...path, "fractions"]) ? MIXTURE : has([...path, "proxy"]) ? PROXY : textOf(material);
  const choose = (chosen: string) => {
    if (chosen === "") change(...RECIPES.map((key) => ({ path: [...path, key], value: null })));
    else if (chosen === MIXTURE) change(...only(path, RECIPES, "fractions", asMixture(material)));
    else if (chosen === PROXY) change(...only(path, RECIPES, "proxy", proxies[0] ?? ""));
    else change(...only(path, RECIPES, "material", chosen));
  };
  return (
    <>
      <Line caption="Material">
        <Select
          label="Material"
          options={[
            ...(otherwise ? [["", otherwise] as const] : []),
            ...componentNames.value,
            [MIXTURE, "A mixture"],
            ...(proxies.length > 0 ? [[PROXY, "By proxy"] as const] : []),
          ]}
          value={value}
          onChange={choose}
        />
        {value === PROXY && <Pick label="Proxy" path={[...path, "proxy"]} options={proxies} />}
      </Line>
      {value === MIXTURE && <Weights label="Mixture" path={[...path, "fractions"]} />}
    </>
  );
}
