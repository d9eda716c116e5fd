/** A gradient from one composition to another. */

import type { Vec3 } from "../../base/space.ts";
import { useModel } from "../../workspace/context.ts";
import { useEditor } from "../context.ts";
import { type Path, textOf } from "../settings.ts";
import { End } from "./Composition.tsx";
import { Curve } from "./Curve.tsx";
import { Crease, Faces } from "./Faces.tsx";
import { Field, itemOf, Line, Select, Vector } from "./fields.tsx";
import { lineAlong } from "./fills.ts";

const AXES: [string, Vec3][] = [
  ["x", [1, 0, 0]],
  ["y", [0, 1, 0]],
  ["z", [0, 0, 1]],
];

function Along({ path }: { path: Path }) {
  const { unit } = useModel();
  const { listAt, regionBounds, set } = useEditor();
  const [line, ends] = [[...path, "line"], listAt([...path, "line"])];
  const lines = AXES.map((_, axis) => lineAlong(regionBounds(path[1] ?? ""), axis));
  const axis = lines.findIndex((own) => textOf(own) === textOf(ends));
  return (
    <>
      <Line caption="Direction">
        <Select
          label="Direction"
          options={AXES.map(([name], axis) => [String(axis), `Along ${name}, end to end`])}
          value={axis < 0 ? "Between two points" : String(axis)}
          onChange={(axis) => set(line, lines[Number(axis)] ?? ends)}
        />
      </Line>
      {["Starts at", "Ends at"].map((label, end) => (
        <Line key={label} caption={<span class="inner">{label}</span>}>
          <Vector label={label} path={line} item={itemOf(ends, end)} />
          {unit.value}
        </Line>
      ))}
    </>
  );
}

function Outwards({ path }: { path: Path }) {
  const { unit } = useModel();
  const { listAt, read, set } = useEditor();
  const [axis, radii] = [
    [...path, "axis"],
    [...path, "radii"],
  ];
  return (
    <>
      <Line caption="Out from">
        <Select
          label="Out from"
          options={[["", "A point"], ...AXES.map(([name, along]) => [textOf(along), `An axis along ${name}`] as const)]}
          value={textOf(read(axis))}
          onChange={(chosen) => set(axis, AXES.find(([, along]) => textOf(along) === chosen)?.[1] ?? null)}
        />
      </Line>
      <Line caption={<span class="inner">Centre</span>}>
        <Vector label="Gradient centre" path={[...path, "centre"]} />
        {unit.value}
      </Line>
      <Line caption={<span class="inner">Radii</span>}>
        <Field label="From radius" path={radii} item={itemOf(listAt(radii), 0)} />
        to
        <Field label="To radius" path={radii} item={itemOf(listAt(radii), 1)} />
        {unit.value}
      </Line>
    </>
  );
}

export function Ramp({ path, isLayered }: { path: Path; isLayered: boolean }) {
  const { unit } = useModel();
  const { has } = useEditor();
  const at = (key: string) => [...path, key];
  const isBetweenFaces = has(at("from_faces"));
  return (
    <>
      {has(at("line")) && <Along path={path} />}
      {has(at("radii")) && <Outwards path={path} />}
      <End label="From" path={at("from")} />
      {isBetweenFaces && <Faces key={`from ${path}`} label="From faces" path={at("from_faces")} />}
      <End label="To" path={at("to")} />
      {isBetweenFaces && <Faces key={`to ${path}`} label="To faces" path={at("to_faces")} tone="second" />}
      {isBetweenFaces && <Crease gradient={path} />}
      {isLayered ? (
        <Line caption="Layer">
          <Field label="Layer thickness" path={at("layer")} />
          {unit.value}
        </Line>
      ) : (
        <Line caption="Steps">
          <Field label="Steps" path={at("steps")} otherwise="smooth" />
        </Line>
      )}
      <Curve path={path} ends={["from", "to"]} />
    </>
  );
}
