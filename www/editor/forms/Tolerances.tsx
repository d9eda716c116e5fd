/** A region's zones, its limit on voids, and its profile band. */

import type { Setting } from "../../engine/engine.ts";
import { useModel } from "../../workspace/context.ts";
import { useEditor } from "../context.ts";
import { type Path, table } from "../settings.ts";
import { Field, Line, Menu, Remove, Select } from "./fields.tsx";

const USUAL_WIDTH = 0.1;
const KINDS = [
  ["width", "Total width"],
  ["unequal", "Unequal"],
  ["relative", "× nominal"],
] as const;

function Zone({ path, onRemove }: { path: Path; onRemove(): void }) {
  const { has, read, set } = useEditor();
  const [name, at] = [path.at(-1), (key: string) => [...path, key]];
  const kind = has(at("relative")) ? "relative" : read(path) instanceof Map ? "unequal" : "width";
  const restate = (kind: string) => {
    const width = [read(path), read(at("relative")), USUAL_WIDTH].find((it) => typeof it === "number") ?? USUAL_WIDTH;
    const kinds: Record<string, Setting> = {
      unequal: table({ plus: width / 2, minus: width / 2 }),
      relative: table({ relative: width }),
    };
    set(path, kinds[kind] ?? width);
  };
  return (
    <Line caption={name}>
      {kind === "unequal" ? (
        <>
          +<Field label={`Tolerance of ${name}, plus`} path={at("plus")} kind="fraction" />
          −<Field label={`Tolerance of ${name}, minus`} path={at("minus")} kind="fraction" />
        </>
      ) : (
        <Field label={`Tolerance of ${name}`} path={kind === "width" ? path : at("relative")} kind="fraction" />
      )}
      <Select label={`Kind of tolerance of ${name}`} options={[...KINDS]} value={kind} onChange={restate} />
      <Remove what={`the tolerance of ${name}`} onClick={onRemove} />
    </Line>
  );
}

export function Tolerances({ region }: { region: Path }) {
  const { unit } = useModel();
  const { componentNames, keysAt, set } = useEditor();
  const path = [...region, "tolerance"];
  const names = keysAt(path);
  return (
    <>
      <div class="row">
        <h3 class="grow">Tolerances</h3>
        <Menu
          label="Add a tolerance"
          options={componentNames.value.filter((name) => !names.includes(name))}
          onChange={(name) => set([...path, name], USUAL_WIDTH)}
        />
      </div>
      {names.map((name) => (
        <Zone key={name} path={[...path, name]} onRemove={() => set(names.length > 1 ? [...path, name] : path, null)} />
      ))}
      {names.length > 0 && <p class="hint">As fractions: a total width of 0.1 allows ±5 % of the whole.</p>}
      <Line caption="Most void">
        <Field label="Most void" path={[...region, "max_void"]} kind="fraction" otherwise="no limit" />
        <span class="caption">Profile</span>
        <Field label="Profile band" path={[...region, "profile"]} otherwise="none" />
        {unit.value}
      </Line>
    </>
  );
}
