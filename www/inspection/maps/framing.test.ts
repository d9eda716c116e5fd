import { expect, test } from "vitest";
import { axesOf, type Bounds, dot, type Vec3 } from "../../base/space.ts";
import { ACROSS, FITTED } from "../../workspace/view.ts";
import { facingOf, lineAcross, zoomAround } from "./framing.ts";

const PART: Bounds = [
  [0, 0, 0],
  [20, 10, 40],
];
const rectangle = (x: number, z: number, width: number, height: number): Vec3[] => [
  [x, 5, z],
  [x + width, 5, z],
  [x + width, 5, z + height],
  [x, 5, z + height],
];

test("a map across an axis is seen as the section's buttons show it, whichever way it faces", () => {
  for (const sign of [1, -1]) {
    expect(facingOf([sign, 0, 0], ACROSS.z)).toEqual(ACROSS.x);
    expect(facingOf([0, sign, 0], ACROSS.z)).toEqual(ACROSS.y);
    expect(facingOf([0, 0, sign], ACROSS.y)).toEqual(ACROSS.z);
  }
  expect(facingOf([0, -1, 0], { turn: 180, tilt: 0 })).toEqual({ turn: 180, tilt: 0 });
});

test("an oblique map gets a plane that is parallel to it", () => {
  const normal: Vec3 = [2 / 7, 3 / 7, -6 / 7];
  expect(Math.abs(dot(axesOf(facingOf(normal, ACROSS.y)).normal, normal))).toBeCloseTo(1, 12);
});

test("a small map fills the view, and one of the whole part is fitted", () => {
  const axes = axesOf(ACROSS.y);
  expect(zoomAround(rectangle(2, 30, 2, 1), axes, PART)).toEqual({ zoom: 10, pan: [-7, 10.5] });
  expect(zoomAround(rectangle(0, 0, 20, 40), axes, PART)).toBe(FITTED);
});

test("the line keeps its direction, and spans the map", () => {
  const earlier: [Vec3, Vec3] = [
    [10, 0, 0],
    [10, 0, 40],
  ];
  expect(lineAcross(rectangle(2, 30, 2, 1), axesOf(ACROSS.y), earlier)).toEqual([
    [3, 5, 30],
    [3, 5, 31],
  ]);
});
