/** The frame of the cut face, when it must be sharp however far the view is zoomed. */

import { add, clamp, dot, subtract, type Vec2, type Vec3 } from "../../base/space.ts";
import type { Frame } from "../../engine/engine.ts";
import type { Viewport } from "../Viewport.ts";

const MOST_PIXELS = 2048;
/** In pixels of the picture. */
const STEP = 128;

/**
 * The piece of a frame that a view sees, with a margin, and with pixels as fine as the screen's. It moves in steps, so
 * that most of a drag needs no new picture.
 */
export function visiblePiece(whole: Frame, normal: Vec3, viewport: Viewport, density: number): Frame {
  const slant = dot(viewport.axes.normal, normal);
  if (Math.abs(slant) < 0.05) return whole;
  const [width, height] = viewport.size;
  const corners = [0, width].flatMap((x) => [0, height].map((y): Vec2 => [x, y]));
  const onPlane = corners.map((corner) => {
    const offset = subtract(viewport.toPart(corner), whole.centre);
    return add(offset, viewport.axes.normal, -dot(offset, normal) / slant);
  });
  const finest = 2 ** Math.floor(Math.log2(1 / (viewport.scale * density)));
  const step = finest * STEP;
  const rangeAlong = (side: Vec3, pixels: number): Vec2 => {
    const half = (pixels * whole.pixel) / 2;
    const lengths = onPlane.map((point) => dot(point, side) / step);
    const end = (steps: number) => clamp(steps * step, -half, half);
    return [end(Math.floor(Math.min(...lengths) - 0.5)), end(Math.ceil(Math.max(...lengths) + 0.5))];
  };
  const [left, right] = rangeAlong(whole.right, whole.width);
  const [bottom, top] = rangeAlong(whole.up, whole.height);
  const pixel = Math.max(finest, Math.max(right - left, top - bottom) / MOST_PIXELS);
  const count = (length: number) => Math.max(Math.ceil(length / pixel - 1e-6), 2);
  const centre = add(add(whole.centre, whole.right, (left + right) / 2), whole.up, (bottom + top) / 2);
  return { ...whole, centre, pixel, width: count(right - left), height: count(top - bottom) };
}
