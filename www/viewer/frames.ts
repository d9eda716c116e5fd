/** Frames on the section plane, and the pictures of them. */

import { add, scale, type Vec3 } from "../base/space.ts";
import type { AsyncSession, Frame, Section, SectionRequest } from "../engine/engine.ts";
import type { Progress } from "../workspace/query.ts";

/** A sharp picture that takes longer than this is preceded by a coarse one. */
const SMOOTH_MS = 30;
const COARSENESS = 4;

export interface Picture extends Section {
  frame: Frame;
}

/** The top left corner, and the top and left sides. */
export function sidesOf({ centre, right, up, pixel, width, height }: Frame): [Vec3, Vec3, Vec3] {
  const [top, left] = [scale(right, width * pixel), scale(up, -height * pixel)];
  return [add(add(centre, top, -0.5), left, -0.5), top, left];
}

/** Makes the function with which a query draws sections. It shows a coarse one first for as long as sharp ones are slow. */
export function coarseThenSharp(session: AsyncSession) {
  let lastMs = Number.POSITIVE_INFINITY;
  const draw = async (request: SectionRequest): Promise<Picture> => ({
    frame: request.frame,
    ...(await session.section(request)),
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
