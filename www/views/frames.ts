/** Frames on the section plane, and the pictures of them. */

import { engine, type Frame, type Section, type SectionRequest } from "../engine/engine.ts";
import { model } from "../state/model.ts";
import type { Progress } from "../state/query.ts";
import { add, extent, scale, type Vec3 } from "../state/space.ts";
import { planeAxes, planeCentre } from "../state/view.ts";

/** A sharp picture that takes longer than this is preceded by a coarse one. */
const SMOOTH_MS = 30;
const COARSENESS = 4;

export interface Picture extends Section {
  frame: Frame;
}

/** Covers the whole part, with so many pixels along its longer side. */
export function wholeFrame(pixels: number): Frame {
  const { right, up } = planeAxes.value;
  const [across, down] = [extent(model.value.bounds, right), extent(model.value.bounds, up)];
  const pixel = Math.max(across, down) / pixels;
  const count = (length: number) => Math.max(Math.ceil(length / pixel - 1e-6), 2);
  return { centre: planeCentre.value, right, up, pixel, width: count(across), height: count(down) };
}

/** The top left corner, and the top and left sides. */
export function sidesOf({ centre, right, up, pixel, width, height }: Frame): [Vec3, Vec3, Vec3] {
  const [top, left] = [scale(right, width * pixel), scale(up, -height * pixel)];
  return [add(add(centre, top, -0.5), left, -0.5), top, left];
}

/** Makes a query's asker, which draws coarse first while sharp pictures are slow. */
export function coarseThenSharp() {
  let lastMs = Number.POSITIVE_INFINITY;
  const draw = async (request: SectionRequest): Promise<Picture> => ({
    frame: request.frame,
    ...(await engine.section(request)),
  });
  return async (request: SectionRequest, { show, isSuperseded }: Progress<Picture>): Promise<Picture> => {
    if (lastMs > SMOOTH_MS) {
      const { frame } = request;
      const [width, height] = [Math.ceil(frame.width / COARSENESS), Math.ceil(frame.height / COARSENESS)];
      const coarse = await draw({ ...request, frame: { ...frame, width, height, pixel: frame.pixel * COARSENESS } });
      show(coarse);
      // Gives a drag the time to move on.
      await new Promise((resolve) => setTimeout(resolve, SMOOTH_MS));
      if (isSuperseded()) return coarse;
    }
    const start = performance.now();
    const sharp = await draw(request);
    lastMs = performance.now() - start;
    return sharp;
  };
}
