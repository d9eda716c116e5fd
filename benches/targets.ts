/** What the measured times mean, and what they should come to. */

/** By name: times in seconds, and counts. */
export type Figures = Map<string, number>;

export const SCENES = ["bar", "gyroid", "mesh", "octet", "pulley", "connecting-rod"];

type Target = ["≥" | "≤", number];
type Row = [measure: string, value: number, target?: Target];

function rows(figures: Figures): Row[] {
  const of = (name: string) => figures.get(name) ?? Number.NaN;
  const rate = (scene: string) => of(`${scene} voxels`) / of(`${scene} native 1`);
  const each = (scenes: string[], row: (scene: string) => Row) => scenes.map(row);
  const LEAST_RATE: Record<string, Target> = { mesh: ["≥", 0.5], octet: ["≥", 0.5], pulley: ["≥", 0.1] };
  const peer = (solid: string, kind: string) => of(`fill ${solid} ${kind}`) / of(`fill ${solid} transect`);
  return [
    ...each(SCENES, (it) => [`${it}: million voxels a second, one thread`, rate(it) / 1e6]),
    ...each(SCENES, (it) => [`${it}: against by hand`, of(`${it} by hand`) / of(`${it} native 1`), ["≥", 0.5]]),
    ["bar: against NumPy", of("bar numpy") / of("bar native 1")],
    ["gyroid: against NumPy", of("gyroid numpy") / of("gyroid native 1"), ["≥", 6]],
    ...each(SCENES.slice(2), (it) => [`${it}: against the gyroid's rate`, rate(it) / rate("gyroid"), LEAST_RATE[it]]),
    ["filling the gyroid: against Fidget's VM", peer("gyroid", "vm"), ["≥", 2]],
    ["filling the gyroid: against Fidget's JIT", peer("gyroid", "jit"), ["≥", 1]],
    ["filling 200 primitives: against Fidget's VM", peer("primitives", "vm"), ["≥", 2]],
    ["filling 200 primitives: against Fidget's JIT", peer("primitives", "jit")],
    ...each(SCENES, (it) => [`${it}: browser against native`, of(`${it} native 1`) / of(`${it} page 1`), ["≥", 0.5]]),
    ...each(SCENES, (it) => [`${it}: two separate exports at once`, (2 * of(`${it} native 1`)) / of(`${it} pair`)]),
    ...each(SCENES, (it) => [`${it}: two threads, native`, of(`${it} native 1`) / of(`${it} native 2`), ["≥", 1.7]]),
    ...each(SCENES, (it) => [`${it}: two threads, browser`, of(`${it} page 1`) / of(`${it} page 2`), ["≥", 1.7]]),
    ...each(SCENES, (it) => [`${it}: PNG size against Pillow`, of(`${it} size`), ["≤", 2]]),
    ...each(SCENES, (it) => [
      `${it}: 1024² section, ms`,
      1000 * of(`${it} section 2`),
      ["≤", it === "pulley" ? 250 : 50],
    ]),
    ["a map of 8 × 2,048² pixels to its verdict, s", of("map transect")],
    ["that map: against pandas and NumPy", of("map pandas") / of("map transect"), ["≥", 1]],
    ...each(["dragging", "exporting"], (it) => [`longest task while ${it}, ms`, of(`task ${it}`), ["≤", 50]]),
    ...each(["gzip", "brotli"], (it) => [`first visit with ${it}, MB`, of(`visit ${it}`) / 1e6, ["≤", 2.5]]),
    ...each(["voxels", "triangles", "cells", "readings"], (it) => [
      `ten times the ${it}`,
      of(`growth ${it}`),
      ["≤", 12],
    ]),
  ];
}

/** What was not measured is left out. */
export function table(figures: Figures): string {
  const line = ([measure, value, target]: Row) => {
    const isMissed = target && (target[0] === "≥" ? value < target[1] : value > target[1]);
    const shown = String(Number(value.toPrecision(3))).padStart(8);
    return `${measure.padEnd(56)}${shown}   ${target?.join(" ") ?? ""}${isMissed ? "   MISSED" : ""}`;
  };
  return rows(figures)
    .filter(([, value]) => !Number.isNaN(value))
    .map(line)
    .join("\n");
}
