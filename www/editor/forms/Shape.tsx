/** A shape: the dimensions of a plain solid, a mesh from a file, or any expression. */

import { useSignal } from "@preact/signals";
import { type Bounds, centreOf, roundTo, subtract, type Vec3, withAxis } from "../../base/space.ts";
import { FileButton } from "../../widgets/FileButton.tsx";
import { NumberField, PointField } from "../../widgets/NumberField.tsx";
import { useDraft, useModel, useNotices } from "../../workspace/context.ts";
import { Cancelled } from "../../workspace/notices.ts";
import { useEditor } from "../context.ts";
import { type Path, textOf } from "../settings.ts";
import { Field, isPoint, Line, Select } from "./fields.tsx";

type Dimension = Vec3 | number;

/** Each solid's dimensions, at a size that fits some bounds. */
export function solidsWithin(bounds: Bounds): Record<string, Record<string, Dimension>> {
  const least = Math.min(...subtract(bounds[1], bounds[0]));
  const round = (value: number) => roundTo(value, least / 100);
  const [centre, radius] = [centreOf(bounds).map(round) as Vec3, round(least / 2)];
  const axis = { Start: withAxis(centre, 2, bounds[0][2]), End: withAxis(centre, 2, bounds[1][2]) };
  return {
    box: { Corner: bounds[0], Opposite: bounds[1] },
    sphere: { Centre: centre, Radius: radius },
    cylinder: { ...axis, Radius: radius },
    cone: { ...axis, "Start radius": radius, "End radius": round(radius / 2) },
    torus: { Centre: centre, "Ring radius": round(0.75 * radius), "Tube radius": round(radius / 4) },
  };
}

export const call = (name: string, dimensions: Dimension[]) => `${name}(${dimensions.map(textOf).join(", ")})`;

/** The dimensions, if the expression is one plain solid with numbers for all of them. */
function dimensionsIn(list: string | undefined, like: Dimension[]): Dimension[] | undefined {
  try {
    const found: unknown[] = JSON.parse(`[${list}]`);
    const fits = (item: unknown, index: number): item is Dimension =>
      isPoint(like[index]) ? isPoint(item) : typeof item === "number";
    return found.length === like.length && found.every(fits) ? found : undefined;
  } catch {
    return undefined;
  }
}

export function Shape({ path, around }: { path: Path; around: Bounds }) {
  const { unit } = useModel();
  const { addFile, source } = useDraft();
  const { reportProblem } = useNotices();
  const { adjust, read, set } = useEditor();
  const wantsFormula = useSignal(false);
  const solids = new Map(Object.entries(solidsWithin(around)));
  const [, name = "", list] = /^\s*(\w+)\((.*)\)\s*$/s.exec(textOf(read(path))) ?? [];
  const usual = solids.get(name);
  const dimensions = usual && !wantsFormula.value ? dimensionsIn(list, Object.values(usual)) : undefined;
  const choose = (kind: string) => {
    wantsFormula.value = kind === "formula";
    const solid = solids.get(kind);
    if (solid) set(path, call(kind, Object.values(solid)));
  };
  async function takeFile(file: File) {
    try {
      const { text } = source.value;
      const name = await addFile(file);
      if (text === source.value.text) set(path, `mesh('${name}')`);
    } catch (cause) {
      if (!(cause instanceof Cancelled)) reportProblem(`Cannot add ${file.name}`, cause);
    }
  }
  return (
    <>
      <Line caption="Shape">
        <Select
          label="Kind of shape"
          options={[...solids.keys(), ["formula", "expression"]]}
          value={dimensions ? name : "formula"}
          onChange={choose}
        />
        <FileButton onChoose={([file]) => takeFile(file)}>From a file</FileButton>
      </Line>
      {usual && dimensions ? (
        Object.keys(usual).map((label, index) => {
          const value = dimensions[index] ?? 0;
          const onChange = (value: Dimension) => adjust(path, call(name, dimensions.with(index, value)));
          return (
            <Line key={label} caption={<span class="inner">{label}</span>}>
              {isPoint(value) ? (
                <PointField {...{ label, value, onChange }} />
              ) : (
                <NumberField {...{ label, value, onChange }} />
              )}
              {unit.value}
            </Line>
          );
        })
      ) : (
        // Typing must not turn the field into others when the text passes through a plain solid.
        <div class="row" onInput={() => (wantsFormula.value = true)}>
          <Field label="Shape" path={path} kind="text" />
        </div>
      )}
    </>
  );
}
