/**
 * The solids of a STEP file, each with its own name, colour and accuracy.
 *
 * occt-import-js cuts a whole assembly to one accuracy, and names a solid only by its part. So the file is read whole,
 * and then again for each solid alone, whose triangles replace those that lie in the same place.
 */

import type { CadSolid } from "../../engine/engine.ts";
import { type Rgb, type StepSolid, solidsIn } from "./entities.ts";

interface Assembly {
  name: string;
  meshes: number[];
  children: Assembly[];
}

interface Mesh {
  name: string;
  /** In linear light, as are the faces' colours. */
  color?: Rgb;
  brep_faces: { first: number; last: number; color?: Rgb | null }[];
  attributes: { position: { array: number[] } };
  index: { array: number[] };
}

export type Outcome = { success: true; root: Assembly; meshes: Mesh[] } | { success: false; cause?: string };
export type ReadStepFile = (bytes: Uint8Array, options: object) => Promise<Outcome>;

/** Facets stray by at most this share of a solid's size, which is the mean side of its box… */
const DEFLECTION = 0.0003;
/** …and turn by at most this angle in radians. */
const ANGLE = 0.25;
/** Each solid's own file holds the whole assembly, so the time grows with the square of their number. */
const MOST_READ_ALONE = 500;
/** Past this many triangles, solids keep the whole file's cutting, so that an assembly stays within Transect's limit. */
const MOST_TRIANGLES = 5_000_000;
/** Two cuttings of one solid have boxes that differ by less than this share of its size. */
const SAME_PLACE = 0.05;
/** What programs write where the user has named nothing. */
const NO_NAME = /^(|none|solid|compound|open cascade step translator.*)$/i;

/** Without a `deflection` in millimetres, the reader goes by the size of all that is in the file. */
function options(deflection?: number) {
  return {
    linearUnit: "millimeter",
    linearDeflectionType: deflection ? "absolute_value" : "bounding_box_ratio",
    linearDeflection: deflection ?? DEFLECTION,
    angularDeflection: ANGLE,
  };
}

/** The least and the greatest coordinate along each axis. */
function boxOf(meshes: Mesh[]): [number, number][] {
  return [0, 1, 2].map((axis) => {
    let low = Infinity;
    let high = -Infinity;
    for (const { array } of meshes.map((mesh) => mesh.attributes.position)) {
      for (let at = axis; at < array.length; at += 3) {
        low = Math.min(low, array[at] ?? low);
        high = Math.max(high, array[at] ?? high);
      }
    }
    return [low, high];
  });
}

const sizeOf = (meshes: Mesh[]) => boxOf(meshes).reduce((sum, [low, high]) => sum + (high - low) / 3, 0);

/** The transfer function of sRGB (IEC 61966-2-1), which Open CASCADE undoes as it reads a colour. */
function asWritten(linear: Rgb): Rgb {
  const encoded = (value: number) => (value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055);
  return [encoded(linear[0]), encoded(linear[1]), encoded(linear[2])];
}

/** What all of a solid's faces are coloured holds over its own colour, as it does in a CAD program. */
function colorOf({ color, brep_faces: faces }: Mesh, solid?: StepSolid): Rgb | null {
  const ofFaces = faces.every((face) => `${face.color}` === `${faces[0]?.color}`) ? faces[0]?.color : undefined;
  const linear = ofFaces ?? color;
  return linear ? asWritten(linear) : (solid?.color ?? null);
}

/** A solid is often unnamed, and known by the part that it belongs to. */
function partNames({ name, meshes, children }: Assembly, outer = ""): [number, string][] {
  const own = NO_NAME.test(name) ? outer : name;
  return [...meshes.map((mesh): [number, string] => [mesh, own]), ...children.flatMap((it) => partNames(it, own))];
}

/** Every copy of a solid, cut to its own accuracy. None if it cannot be read alone. */
async function copiesOf(solid: StepSolid, read: ReadStepFile): Promise<Mesh[]> {
  const bytes = solid.alone();
  const first = await read(bytes, options());
  const copies = first.success ? first.meshes.filter((mesh) => mesh.index.array.length > 0) : [];
  if (copies.length < 2) return copies;
  const size = copies.reduce((least, copy) => Math.min(least, sizeOf([copy])), Infinity);
  const second = await read(bytes, options(DEFLECTION * size));
  return second.success ? second.meshes : copies;
}

/** By the index of a mesh of the whole file: the solid that it is a copy of, and better triangles for it. */
async function identified(meshes: Mesh[], solids: StepSolid[], read: ReadStepFile) {
  const found = new Map<number, { solid: StepSolid; mesh?: Mesh }>();
  if (meshes.length === 1 && solids.length === 1 && solids[0]) return found.set(0, { solid: solids[0] });
  let triangles = 0;
  const boxes = meshes.map((mesh) => boxOf([mesh]).flat());
  for (const solid of solids.length <= MOST_READ_ALONE ? solids : []) {
    for (const mesh of await copiesOf(solid, read)) {
      const own = boxOf([mesh]).flat();
      let best: number | undefined;
      let least = SAME_PLACE * sizeOf([mesh]);
      for (const [index, box] of boxes.entries()) {
        if (found.has(index) || meshes[index]?.brep_faces.length !== mesh.brep_faces.length) continue;
        const gap = Math.max(...box.map((side, at) => Math.abs(side - (own[at] ?? side))));
        if (gap < least) [best, least] = [index, gap];
      }
      if (best === undefined) continue;
      triangles += mesh.index.array.length / 3;
      found.set(best, { solid, mesh: triangles <= MOST_TRIANGLES ? mesh : undefined });
    }
  }
  return found;
}

export async function solidsOf(bytes: Uint8Array, read: ReadStepFile): Promise<CadSolid[]> {
  const whole = await read(bytes, options());
  if (!whole.success) {
    throw new Error(whole.cause ? `the STEP reader failed: ${whole.cause}` : "this STEP file is damaged or cut short");
  }
  if (whole.meshes.length === 0) throw new Error("this STEP file holds no solid");
  const parts = new Map(partNames(whole.root));
  const found = await identified(whole.meshes, solidsIn(bytes), read);
  return whole.meshes.map((coarse, index) => {
    const { solid, mesh = coarse } = found.get(index) ?? {};
    const names = [coarse.name, ...(solid?.names ?? []), parts.get(index)];
    return {
      name: names.find((name) => !NO_NAME.test(name?.trim() ?? "")) ?? "solid",
      color: colorOf(coarse, solid),
      coordinates: mesh.attributes.position.array,
      corners: mesh.index.array,
      faces: mesh.brep_faces.map(({ first, last }) => [first, last]),
    };
  });
}
