/** The plane, the zoom and the line with which the section shows a map. */

import {
  type Axes,
  add,
  axesOf,
  type Bounds,
  centreOf,
  distance,
  dot,
  extent,
  type Facing,
  mix,
  roundTo,
  scale,
  subtract,
  type Vec3,
} from "../../base/space.ts";
import { FITTED, type Plane, type Zoom } from "../../workspace/view.ts";

/** A map that would need less zoom than this is shown with the whole part. */
const LEAST_ZOOM = 1.3;
const MOST_ZOOM = 1e5;

const degrees = (radians: number) => roundTo((radians * 180) / Math.PI, 1e-6);

/** A plane that already faces that way is left as it is. Any other is seen from the front, the right or above. */
export function facingOf(normal: Vec3, present: Facing): Facing {
  if (Math.abs(dot(normal, axesOf(present).normal)) > 1 - 1e-14) return { turn: present.turn, tilt: present.tilt };
  const [x, y, z] = scale(normal, dot(normal, [0.9, -1, 1.1]) < 0 ? -1 : 1);
  const level = Math.hypot(x, y);
  return { turn: level < 1e-9 ? 0 : degrees(Math.atan2(x, -y)), tilt: degrees(Math.atan2(z, level)) };
}

export const planeThrough = (point: Vec3, facing: Facing): Plane => ({
  ...facing,
  offset: Number(dot(axesOf(facing).normal, point).toPrecision(12)) + 0,
});

function spread(points: Vec3[], direction: Vec3): number {
  const products = points.map((point) => dot(point, direction));
  return Math.max(...products) - Math.min(...products);
}

const middleOf = (points: Vec3[]) => points.reduce((mean, point, count) => mix(mean, point, 1 / (count + 1)));

/** The zoom at which these points take the room that the whole part takes when it is fitted. */
export function zoomAround(points: Vec3[], { right, up }: Axes, bounds: Bounds): Zoom {
  const zoom = Math.min(...[right, up].map((side) => extent(bounds, side) / spread(points, side)), MOST_ZOOM);
  const offset = subtract(middleOf(points), centreOf(bounds));
  return zoom < LEAST_ZOOM ? FITTED : { zoom, pan: [dot(offset, right), dot(offset, up)] };
}

/** A line across the middle of a map, as nearly in the direction of another as its plane allows. */
export function lineAcross(corners: Vec3[], { normal, up }: Axes, [from, to]: [Vec3, Vec3]): [Vec3, Vec3] {
  const earlier = subtract(to, from);
  const flat = add(earlier, normal, -dot(earlier, normal));
  const length = Math.hypot(...flat);
  const along = length > 0.1 * distance(from, to) ? scale(flat, 1 / length) : up;
  const reach = spread(corners, along) / 2;
  const end = (sign: number) =>
    add(middleOf(corners), along, sign * reach).map((value) => roundTo(value, reach * 1e-4)) as Vec3;
  return [end(-1), end(1)];
}
