/** The ways to fill a region, and the settings that each starts with. */

import { type Bounds, centreOf, roundTo, subtract, type Vec3, withAxis } from "../../base/space.ts";
import type { Change, Setting } from "../../engine/engine.ts";
import type { ModelStore } from "../../workspace/model.ts";
import { only, type Path, type SettingsTree, table, textOf } from "../settings.ts";

export const FILLS = {
  material: "One material",
  fractions: "A mixture",
  line: "Graded along an axis",
  radii: "Graded radially",
  faces: "Graded between faces",
  layer: "Stepped by layer",
  texture: "Graded from faces and blobs",
  feature: "A feature tree",
  proxy: "By proxy",
};

export type Fill = keyof typeof FILLS;

/** The keys that say what a thing is made of. It has at most one of them. */
export const RECIPES = ["material", "fractions", "proxy"];
const SOURCES = [...RECIPES, "gradient", "feature"];
const GRADIENTS = [
  ["layer", "layer"],
  ["line", "line"],
  ["radii", "radii"],
  ["from_faces", "faces"],
] as const;

const sizeOf = ([low, high]: Bounds) => subtract(high, low);

/** A length that suits the bounds, with few digits. */
export const shareOf = (bounds: Bounds, share: number) => Number((Math.min(...sizeOf(bounds)) * share).toPrecision(2));

const middleOf = (bounds: Bounds) => centreOf(bounds).map((at) => roundTo(at, shareOf(bounds, 1e-4))) as Vec3;

export const lineAlong = (bounds: Bounds, axis: number) =>
  bounds.map((corner) => withAxis(middleOf(bounds), axis, Number((corner[axis] ?? 0).toPrecision(9))));

export const freshSurface = (bounds: Bounds, material: Setting) =>
  table({ faces: [], material, depth: shareOf(bounds, 0.3) });

/** What the forms read and change about the filling of regions. */
export function createFills(tree: SettingsTree, { model }: Pick<ModelStore, "model">) {
  const { change, has, keysAt, materialNames, read, unusedName } = tree;

  /** The same composition as a table. */
  const asMixture = (material: Setting | undefined): Setting =>
    new Map([[textOf(material ?? materialNames.value[0]), 1]]);

  /** The features and regions that the table at a path could take its material from. */
  const proxiesFor = ([collection, own]: Path) =>
    ["regions", "features"].flatMap((kind) => keysAt([kind]).filter((name) => kind !== collection || name !== own));

  const colorOf = (name: string) =>
    textOf(
      read(["materials", name, "color"]) ?? model.value.materials.find((own) => own.name === name)?.color ?? "#888888",
    );

  function fillOf(region: Path): Fill {
    if (has([...region, "gradient"]))
      return GRADIENTS.find(([key]) => has([...region, "gradient", key]))?.[1] ?? "texture";
    return (["fractions", "feature", "proxy"] as const).find((key) => has([...region, key])) ?? "material";
  }

  const regionBounds = (name: string): Bounds =>
    model.value.regions.find((region) => region.name === name)?.bounds ?? model.value.bounds;

  /** Keeps what it can of the present fill, and adds a second material if a gradient needs one. */
  function refill(region: Path, fill: Fill): void {
    const own = (...keys: string[]) => read([...region, ...keys]);
    const bounds = regionBounds(region[1] ?? "");
    const held = [
      own("material"),
      own("gradient", "from"),
      own("gradient", "rest"),
      ...keysAt([...region, "fractions"]),
    ];
    const first = [...held, materialNames.value[0]].find((name) => typeof name === "string") ?? "";
    const second = materialNames.value.find((name) => name !== first) ?? unusedName(["materials"], "material");

    const curve = ["bias", "gain", "formula"].flatMap((key) => {
      const value = own("gradient", key);
      return value === undefined ? [] : [[key, value] as const];
    });
    const ends = { from: own("gradient", "from") ?? first, to: own("gradient", "to") ?? second };
    const ramp = (keys: Record<string, Setting>) => table({ ...ends, ...keys, ...Object.fromEntries(curve) });
    const size = sizeOf(bounds);
    const starts: Record<Fill, Setting> = {
      material: first,
      fractions: asMixture(first),
      line: ramp({ line: own("gradient", "line") ?? lineAlong(bounds, size.indexOf(Math.max(...size))) }),
      layer: ramp({
        line: own("gradient", "line") ?? lineAlong(bounds, 2),
        layer: Number((size[2] / 8).toPrecision(2)),
      }),
      radii: ramp({
        centre: middleOf(bounds),
        axis: [0, 0, 1],
        radii: [0, Number((Math.max(size[0], size[1]) / 2).toPrecision(4))],
      }),
      faces: ramp({ from_faces: [], to_faces: [] }),
      texture: table({ rest: first, surfaces: table({ surface1: freshSurface(bounds, second) }) }),
      feature: keysAt(["features"]).at(-1) ?? "",
      proxy: proxiesFor(region)[0] ?? "",
    };
    const key = SOURCES.includes(fill) ? fill : "gradient";
    const added: Change[] =
      key === "gradient" && !has(["materials", second]) ? [{ path: ["materials", second], value: table({}) }] : [];
    change(...added, ...only(region, SOURCES, key, starts[fill]));
  }

  return { asMixture, proxiesFor, colorOf, fillOf, regionBounds, refill };
}
