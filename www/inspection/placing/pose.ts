/** Where a file's data are drawn for a placement, and the placement that a drag or a turn of them comes to. */

import {
  AXES,
  add,
  type Bounds,
  cross,
  distance,
  dot,
  mix,
  scale,
  subtract,
  unit,
  type Vec3,
} from "../../base/space.ts";
import type { Footprint, Pose, ReadOptions } from "../../engine/engine.ts";

const ZERO: Vec3 = [0, 0, 0];
/** Points that stray from their line by less than this share of its length are a traverse. */
const STRAIGHT = 0.02;

const mapped = ([x, y, z]: Pose["axes"], change: (axis: Vec3, index: 0 | 1 | 2) => Vec3): Pose["axes"] => [
  change(x, 0),
  change(y, 1),
  change(z, 2),
];

/** Drops the last digits, which are those of rounding. */
export const tidy = (point: Vec3, decimals = 14) => point.map((value) => Number(value.toFixed(decimals)) + 0) as Vec3;

/** Where a position in the file is on the part. */
export const placeOf = ({ origin, axes }: Pose, { unit }: Footprint, own: Vec3): Vec3 =>
  AXES.reduce((at, axis) => add(at, axes[axis], own[axis] * unit[axis]), origin);

/** Readings that differ in z cannot be given as a section, which is the one placement that can be turned. */
export const canTurn = ({ shape, is_flat }: Footprint) => is_flat || shape === "box";

export function boundsOf(points: Vec3[]): Bounds {
  const each = (pick: (...values: number[]) => number) =>
    AXES.map((axis) => pick(...points.map((point) => point[axis]))) as Vec3;
  return [each(Math.min), each(Math.max)];
}

export const middleOf = (points: Vec3[]) => mix(...boundsOf(points), 0.5);

export const farthestFrom = (from: Vec3, points: Vec3[]) =>
  points.reduce((best, point) => (distance(point, from) > distance(best, from) ? point : best), from);

/** The direction of points that lie in a line, from the first towards the others. */
export function traverseDirection(points: Vec3[]): Vec3 | undefined {
  const [first = ZERO] = points;
  const last = farthestFrom(first, points);
  const along = unit(subtract(last, first));
  const strays = (point: Vec3, along: Vec3) =>
    Math.hypot(...cross(along, subtract(point, first))) > STRAIGHT * distance(first, last);
  return along && !points.some((point) => strays(point, along)) ? along : undefined;
}

/** Undefined for marks, which the engine fits, and for a placement that does not go by the footprint. */
export function poseOf({ placement, flip, offset }: ReadOptions, { shape }: Footprint): Pose | undefined {
  const withFlips = (origin: Vec3, axes: Pose["axes"]): Pose => ({
    origin: add(origin, offset ?? ZERO),
    axes: mapped(axes, (axis, index) => scale(axis, flip?.[index] ? -1 : 1)),
  });
  if (shape === "distances") {
    if (placement?.kind !== "line") return undefined;
    const along = unit(subtract(placement.to, placement.from));
    return along && withFlips(flip?.[0] ? placement.to : placement.from, [along, ZERO, ZERO]);
  }
  if (placement?.kind === "section") {
    const right = unit(placement.right);
    const up = unit(placement.up);
    return right && up && withFlips(placement.origin, [right, up, shape === "box" ? cross(right, up) : ZERO]);
  }
  if ((placement?.kind ?? "coordinates") !== "coordinates") return undefined;
  return withFlips(ZERO, [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]);
}

/** The options that give a pose. One that cannot be turned must have the axes of the file's coordinates. */
export function optionsOf(pose: Pose, footprint: Footprint): ReadOptions {
  const { shape, points } = footprint;
  if (!canTurn(footprint)) return { placement: { kind: "coordinates" }, offset: tidy(pose.origin) };
  const [right, up, third] = pose.axes;
  const plain: ReadOptions = { flip: [false, false, false], offset: null };
  if (shape === "distances") {
    const longest = Math.max(...points.map(([length]) => Math.abs(length))) || 1;
    const to = placeOf(pose, footprint, [longest, 0, 0]);
    return { ...plain, placement: { kind: "line", from: tidy(pose.origin), to: tidy(to) } };
  }
  // A section leaves out the stage's height, so its origin takes that up.
  const origin = shape === "box" ? pose.origin : placeOf(pose, footprint, [0, 0, middleOf(points)[2]]);
  return {
    ...plain,
    flip: [false, false, shape === "box" && dot(cross(right, up), third) < 0],
    placement: { kind: "section", origin: tidy(origin), right: tidy(right), up: tidy(up) },
  };
}

export const moved = ({ origin, axes }: Pose, step: Vec3): Pose => ({ origin: add(origin, step), axes });

/** Moves it so that a position in the file is at a place on the part. */
export const broughtTo = (pose: Pose, footprint: Footprint, own: Vec3, place: Vec3) =>
  moved(pose, subtract(place, placeOf(pose, footprint, own)));

function transformed({ origin, axes }: Pose, pivot: Vec3, linear: (vector: Vec3) => Vec3): Pose {
  return { origin: add(pivot, linear(subtract(origin, pivot))), axes: mapped(axes, linear) };
}

/** Anticlockwise as seen from where the normal points, by Rodrigues' formula: v cos θ + n × v sin θ + n (n · v)(1 − cos θ). */
export function turned(pose: Pose, pivot: Vec3, normal: Vec3, degrees: number): Pose {
  const sin = Math.sin((degrees * Math.PI) / 180);
  const cos = Math.cos((degrees * Math.PI) / 180);
  return transformed(pose, pivot, (v) =>
    add(add(scale(v, cos), cross(normal, v), sin), normal, dot(normal, v) * (1 - cos)),
  );
}

/** Exchanges its two sides along a direction. */
export const mirrored = (pose: Pose, pivot: Vec3, across: Vec3) =>
  transformed(pose, pivot, (v) => add(v, across, -2 * dot(across, v)));
