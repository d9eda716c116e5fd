/**
 * A synthetic element map of the coupon's section at y = 5, as an EDS system would export it: one matrix of weight per
 * cent for each element. The coupon lies turned in its resin, and one square millimetre of it has too much IN625.
 */

import type { Vec2 } from "../base/space.ts";
import type { ReadOptions } from "../engine/engine.ts";

/** Weight per cent in SS304L and in IN625, and their densities, as in the model. */
const ELEMENTS: Record<string, Vec2> = {
  Fe: [70, 1.1],
  Cr: [18.6, 21.6],
  Ni: [9.4, 64.4],
  Mo: [0, 9],
  Nb: [0, 3.6],
  Mn: [1.5, 0],
};
const DENSITIES: Vec2 = [8, 8.44];
/** The scatter of one pixel in a real quantified map, in weight per cent. */
const NOISE = 0.875;
/** Lengths are in millimetres. */
const PIXEL = 0.125;
const FIELD: Vec2 = [44, 26];
const TURN = (-84 * Math.PI) / 180;
/** Its middle in x and z, its side, and how much more of its volume is IN625. */
const PATCH = { x: 13.5, z: 23, side: 1, excess: 0.2 };
/** In x and z: three corners, and a scribed mark that tells one end from the other. */
const MARKS: Vec2[] = [
  [0, 0],
  [20, 0],
  [20, 40],
  [0, 12],
];

const turned = ([a, b]: Vec2, angle: number): Vec2 => [
  a * Math.cos(angle) - b * Math.sin(angle),
  a * Math.sin(angle) + b * Math.cos(angle),
];

function onMap([x, z]: Vec2): Vec2 {
  const [right, up] = turned([x - 10, z - 20], TURN);
  return [right + FIELD[0] / 2, up + FIELD[1] / 2];
}

/** The share of the weight that is IN625 at a place on the map. It is undefined in the resin. */
function weightShare([right, up]: Vec2): number | undefined {
  const [across, along] = turned([right - FIELD[0] / 2, up - FIELD[1] / 2], -TURN);
  if (Math.abs(across) > 10 || Math.abs(along) > 20) return undefined;
  const [x, z] = [across + 10, along + 20];
  const isInPatch = Math.max(Math.abs(x - PATCH.x), Math.abs(z - PATCH.z)) < PATCH.side / 2;
  const volume = Math.min(Math.max((z - 8) / 24, 0), 1) + (isInPatch ? PATCH.excess : 0);
  return (volume * DENSITIES[1]) / (volume * DENSITIES[1] + (1 - volume) * DENSITIES[0]);
}

/** Normal deviates by Box and Muller (1958), from the generator of Park and Miller (1988). */
function normalDeviates(seed: number): () => number {
  let state = seed;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export function syntheticMap(): { files: File[]; options: ReadOptions } {
  const [columns = 0, rows = 0] = FIELD.map((side) => side / PIXEL);
  const shares = Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) => weightShare([(column + 0.5) * PIXEL, (rows - row - 0.5) * PIXEL])),
  );
  const noise = normalDeviates(625);
  const files = Object.entries(ELEMENTS).map(([symbol, [steel, alloy]]) => {
    const value = (share: number | undefined) =>
      ((share === undefined ? 0 : steel + (alloy - steel) * share) + NOISE * noise()).toFixed(2);
    return new File(
      shares.map((row) => `${row.map(value).join(",")}\n`),
      `Synthetic map-${symbol} Wt%.csv`,
    );
  });
  const marks = MARKS.map(([x, z]) => ({
    file: onMap([x, z]).map((length) => Number(length.toFixed(3))),
    part: [x, 5, z] as [number, number, number],
  }));
  return { files, options: { pixel: PIXEL, placement: { kind: "marks", marks }, serial: "SYNTHETIC" } };
}
