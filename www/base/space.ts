/** Vectors, and the directions that cameras and section planes face. */

export type Vec2 = [number, number];
export type Vec3 = [number, number, number];
export type Bounds = [Vec3, Vec3];

export const AXES = [0, 1, 2] as const;
export const AXIS_NAMES = ["x", "y", "z"] as const;

const each = (value: (axis: 0 | 1 | 2) => number): Vec3 => [value(0), value(1), value(2)];

export const scale = (a: Vec3, factor: number) => each((axis) => a[axis] * factor);
/** `a + factor × b` */
export const add = (a: Vec3, b: Vec3, factor = 1) => each((axis) => a[axis] + factor * b[axis]);
export const subtract = (a: Vec3, b: Vec3) => add(a, b, -1);
export const mix = (a: Vec3, b: Vec3, share: number) => add(a, subtract(b, a), share);
export const dot = (a: Vec3, b: Vec3) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const distance = (a: Vec3, b: Vec3) => Math.hypot(...subtract(a, b));
export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
/** The direction of a vector, unless it has none. */
export const unit = (a: Vec3) => (Math.hypot(...a) > 0 ? scale(a, 1 / Math.hypot(...a)) : undefined);
export const withAxis = (a: Vec3, axis: number, value: number) => each((own) => (own === axis ? value : a[own]));
export const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

export const centreOf = ([low, high]: Bounds) => mix(low, high, 0.5);

/** The least and the greatest product of a direction with the points of a box. */
export function span([low, high]: Bounds, direction: Vec3): Vec2 {
  const corner = (sign: number) => each((axis) => (sign * direction[axis] > 0 ? high : low)[axis]);
  return [dot(corner(-1), direction), dot(corner(1), direction)];
}

export function extent(bounds: Bounds, direction: Vec3): number {
  const [low, high] = span(bounds, direction);
  return high - low;
}

/** In degrees. With both zero one looks along +y; `turn` goes round z, and `tilt` up to look down. */
export interface Facing {
  turn: number;
  tilt: number;
}

export interface Axes {
  right: Vec3;
  up: Vec3;
  /** Towards the one who looks. */
  normal: Vec3;
}

export function axesOf({ turn, tilt }: Facing): Axes {
  // Right angles must be exact, or a plane would miss the face that it lies in.
  const sine = (degrees: number) => {
    const value = Math.sin((degrees * Math.PI) / 180);
    return degrees % 90 === 0 ? Math.round(value) + 0 : value;
  };
  const [sinTurn, cosTurn, sinTilt, cosTilt] = [sine(turn), sine(turn + 90), sine(tilt), sine(tilt + 90)];
  return {
    right: [cosTurn, sinTurn, 0],
    up: [-sinTurn * sinTilt, cosTurn * sinTilt, cosTilt],
    normal: [sinTurn * cosTilt, -cosTurn * cosTilt, sinTilt],
  };
}

/** The axis that a direction runs along, if it does. */
export const axisAlong = (direction: Vec3) => AXES.find((axis) => Math.abs(direction[axis]) === 1);

/** The value with no more decimals than a step of this size calls for. */
export function roundTo(value: number, step: number): number {
  return Number(value.toFixed(clamp(-Math.floor(Math.log10(step)), 0, 15))) + 0;
}
