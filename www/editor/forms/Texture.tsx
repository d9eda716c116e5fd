/** Gradients from faces and from blobs. */

import type { Setting } from "../../engine/engine.ts";
import { useModel } from "../../workspace/context.ts";
import { useEditor } from "../context.ts";
import { type Path, type Table, table, textOf } from "../settings.ts";
import { Composition } from "./Composition.tsx";
import { Curve } from "./Curve.tsx";
import { Crease, Faces } from "./Faces.tsx";
import { Card, Field, Line, Menu, Name, Pick, Remove } from "./fields.tsx";
import { freshSurface, shareOf } from "./fills.ts";
import { call, Shape, solidsWithin } from "./Shape.tsx";

/** The most faces whose pairs are offered in a list, which grows with the square of their number. */
const MOST_JOINABLE = 12;

function Heading({ kind, path }: { kind: string; path: Path }) {
  const { keysAt, set } = useEditor();
  // The last entry of a table takes the table with it.
  const remove = () => set(keysAt(path.slice(0, -1)).length > 1 ? path : path.slice(0, -1), null);
  return (
    <Line caption="Name">
      <Name label={`Name of the ${kind}`} path={path} />
      <Remove what={`${kind} ${path.at(-1)}`} onClick={remove} />
    </Line>
  );
}

function Depth({ path, otherwise, ends }: { path: Path; otherwise: string; ends: [string, string] }) {
  const { unit } = useModel();
  const { has, keysAt, read } = useEditor();
  const depth = [...path, "depth"];
  const each = read(depth) instanceof Map ? keysAt(depth) : undefined;
  return (
    <>
      {(each ?? [undefined]).map((name) => (
        <Line key={name} caption={`Depth ${name ?? ""}`}>
          <Field label={`Depth ${name ?? ""}`.trim()} path={name ? [...depth, name] : depth} otherwise={otherwise} />
          {unit.value}
        </Line>
      ))}
      {["depth", "bias", "gain", "formula"].some((key) => has([...path, key])) && <Curve path={path} ends={ends} />}
    </>
  );
}

function Blob({ path }: { path: Path }) {
  const { has, read, regionBounds, set } = useEditor();
  const at = (key: string) => [...path, key];
  const isUnion = (read(at("operation")) ?? "union") === "union";
  return (
    <>
      <Heading kind="blob" path={path} />
      <Line caption="Operation">
        <Pick label="Operation" path={at("operation")} options={["union", "intersection", "difference"]} />
        <label>
          <input
            type="checkbox"
            checked={read(at("complement")) === true}
            onChange={({ currentTarget }) => set(at("complement"), currentTarget.checked || null)}
          />{" "}
          Complement
        </label>
      </Line>
      <Composition path={path} otherwise={isUnion ? undefined : "Every material"} />
      {has(at("field")) ? (
        <>
          <Line caption="Field">
            <Field label="Field" path={at("field")} kind="text" />
          </Line>
          <Curve path={path} ends={["0", "1"]} />
        </>
      ) : (
        <>
          <Shape path={at("shape")} around={regionBounds(path[1] ?? "")} />
          <Depth path={path} otherwise="a sharp edge" ends={["surface", "depth"]} />
        </>
      )}
    </>
  );
}

/** A blending factor for two faces that meet in an edge, or for more that meet in a vertex. */
function Joins({ path }: { path: Path }) {
  const { keysAt, listAt, set } = useEditor();
  const list = [...path, "joins"];
  const joins = listAt(list).filter((join): join is Table => join instanceof Map);
  const faces = keysAt([...path, "surfaces"]).flatMap((name) => listAt([...path, "surfaces", name, "faces"]));
  const few = faces.filter((face) => face !== "all").slice(0, MOST_JOINABLE);
  const words = (faces: Setting | undefined) => [faces ?? []].flat().map(textOf).join(" + ");
  const pairs = few.flatMap((face, index) => few.slice(index + 1).map((other) => [face, other]));
  const fresh = pairs.filter((pair) => !joins.some((join) => words(join.get("faces")) === words(pair)));
  return (
    <>
      {joins.map((join, index) => {
        const [met, within] = [
          [join.get("faces") ?? []].flat(),
          (key: string) => (value: Setting) => joins.with(index, new Map(join).set(key, value)),
        ];
        const others = few.filter((face) => !met.map(textOf).includes(textOf(face)));
        return (
          <Line key={index} caption={<span class="inner">{words(met)}</span>}>
            <Field
              label={`Blend of ${words(met)}`}
              path={list}
              item={{ value: join.get("blend"), within: within("blend") }}
            />
            <Menu
              label="Add a face"
              options={others.map((face, index) => [String(index), textOf(face)])}
              onChange={(index) => set(list, within("faces")([...met, others[Number(index)] ?? ""]))}
            />
            <Remove
              what={`join ${words(met)}`}
              onClick={() => set(list, joins.length > 1 ? joins.toSpliced(index, 1) : null)}
            />
          </Line>
        );
      })}
      <Menu
        label="Add a blend for one edge"
        options={fresh.map((pair, index) => [String(index), words(pair)])}
        onChange={(index) => set(list, [...joins, table({ faces: fresh[Number(index)] ?? [], blend: 4 })])}
      />
    </>
  );
}

export function Texture({ path }: { path: Path }) {
  const { change, keysAt, materialNames, read, regionBounds, unusedName } = useEditor();
  const at = (...keys: string[]) => [...path, ...keys];
  const bounds = regionBounds(path[1] ?? "");
  const material = materialNames.value.find((name) => name !== read(at("rest"))) ?? "";
  const add = (kind: string, value: Setting) =>
    change({ path: at(`${kind}s`, unusedName(at(`${kind}s`), kind)), value });
  const ball = call("sphere", Object.values(solidsWithin(bounds).sphere ?? {}));
  const card = (kind: string, name: string) => ({
    label: `${kind} ${name}`,
    startsOpen: keysAt(at("surfaces")).length + keysAt(at("blobs")).length <= 4,
    summary: (
      <>
        <b>{name}</b> <span class="muted">{kind.toLowerCase()}</span>
      </>
    ),
  });
  return (
    <>
      <Line caption="Remainder">
        <Pick
          label="Remainder"
          path={at("rest")}
          options={[["", "Normalised away"], ...materialNames.value, ["void", "Porosity"]]}
        />
      </Line>
      {keysAt(at("surfaces")).map((name, index) => (
        <Card key={`surface ${index}`} {...card("Surface", name)}>
          <Heading kind="surface" path={at("surfaces", name)} />
          <Faces
            key={at(name).join()}
            label="Faces"
            path={at("surfaces", name, "faces")}
            tone={index % 2 ? "second" : "first"}
          />
          <Composition path={at("surfaces", name)} />
          <Depth path={at("surfaces", name)} otherwise="no limit" ends={["depth", "face"]} />
        </Card>
      ))}
      {keysAt(at("blobs")).map((name, index) => (
        <Card key={`blob ${index}`} {...card("Blob", name)}>
          <Blob path={at("blobs", name)} />
        </Card>
      ))}
      <div class="row">
        <button type="button" onClick={() => add("surface", freshSurface(bounds, material))}>
          Add surface
        </button>
        <button
          type="button"
          onClick={() => add("blob", table({ shape: ball, material, depth: shareOf(bounds, 0.3) }))}
        >
          Add blob
        </button>
      </div>
      <Crease gradient={path} />
      <Line caption="Blend">
        <Field label="Blending factor" path={at("blend")} otherwise="2" />
        <span class="caption">Exponent</span>
        <Field label="Exponent of the distances" path={at("exponent")} otherwise="1" />
      </Line>
      <Joins path={path} />
    </>
  );
}
