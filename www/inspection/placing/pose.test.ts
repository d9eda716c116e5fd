import { expect, test } from "vitest";
import type { Vec3 } from "../../base/space.ts";
import type { Footprint, Pose, ReadOptions } from "../../engine/engine.ts";
import { mirrored, optionsOf, placeOf, poseOf, tidy, turned } from "./pose.ts";

const footprintOf = (shape: Footprint["shape"], points: Vec3[]): Footprint => ({
  shape,
  points,
  numbers: [],
  unit: [0.001, 0.001, 0.001],
  has_z: true,
  is_flat: shape !== "box",
  picture: null,
});

/** Where the footprint's points are after a move, once that has been made into options. */
function after(footprint: Footprint, options: ReadOptions, move: (pose: Pose) => Pose) {
  const before = poseOf(options, footprint);
  const pose = before && poseOf(optionsOf(move(before), footprint), footprint);
  return pose && footprint.points.map((own) => tidy(placeOf(pose, footprint, own), 9));
}

test("a turn keeps the height of a stage, which a section leaves out", () => {
  const stage = footprintOf("points", [
    [1000, 0, 11000],
    [3000, 0, 11000],
  ]);
  expect(after(stage, {}, (pose) => turned(pose, [1, 0, 0], [0, 0, 1], 90))).toEqual([
    [1, 0, 11],
    [1, 2, 11],
  ]);
});

test("a mirrored volume keeps its slices in their order", () => {
  const volume = footprintOf("box", [
    [0, 0, 0],
    [1000, 2000, 3000],
  ]);
  expect(after(volume, {}, (pose) => mirrored(pose, [5, 0, 0], [1, 0, 0]))).toEqual([
    [10, 0, 0],
    [9, 2, 3],
  ]);
});

test("a line scan that is counted from the far end and offset stays where it is", () => {
  const scan = footprintOf("distances", [
    [2000, 0, 0],
    [6000, 0, 0],
  ]);
  const options: ReadOptions = {
    placement: { kind: "line", from: [0, 0, 0], to: [0, 0, 40] },
    flip: [true, false, false],
    offset: [1, 0, 0],
  };
  expect(after(scan, options, (pose) => pose)).toEqual([
    [1, 0, 38],
    [1, 0, 34],
  ]);
});
