/** Frames on the section plane, and the pictures of them. */

import { add, scale, type Vec3 } from "../base/space.ts";
import type { AsyncSession, Frame, MapKey, MapShading, Section, SectionRequest } from "../engine/engine.ts";
import type { Progress } from "../workspace/query.ts";

/** A sharp picture that takes longer than this is preceded by a coarse one. */
const SMOOTH_MS = 30;
const COARSENESS = 4;

export interface Picture extends Section {
  frame: Frame;
  /** If it shows cells of a map. It is `null` if they were asked for, and none is in the frame. */
  mapKey?: MapKey | null;
  /** The verdicts that those are of. */
  of?: unknown;
}

export interface PictureRequest extends SectionRequest {
  /** To show the cells of the judged maps, with `density` pixels to one of the screen. */
  map?: { shading: MapShading; density: number; of: unknown };
}

/** The top left corner, and the top and left sides. */
export function sidesOf({ centre, right, up, pixel, width, height }: Frame): [Vec3, Vec3, Vec3] {
  const [top, left] = [scale(right, width * pixel), scale(up, -height * pixel)];
  return [add(add(centre, top, -0.5), left, -0.5), top, left];
}

/** Makes the function with which a query draws sections. It shows a coarse one first for as long as sharp ones are slow. */
export function coarseThenSharp(session: AsyncSession) {
  let lastMs = Number.POSITIVE_INFINITY;
  async function draw({ map, ...request }: PictureRequest): Promise<Picture> {
    if (!map) return { frame: request.frame, ...(await session.section(request)) };
    const { section, key } = await session.mapPicture({ section: request, shading: map.shading, density: map.density });
    return { frame: request.frame, ...section, mapKey: key, of: map.of };
  }
  return async (request: PictureRequest, { show, isSuperseded }: Progress<Picture>): Promise<Picture> => {
    if (lastMs > SMOOTH_MS) {
      const { frame } = request;
      const [width, height] = [Math.ceil(frame.width / COARSENESS), Math.ceil(frame.height / COARSENESS)];
      const coarse = await draw({
        ...request,
        frame: { ...frame, width, height, pixel: frame.pixel * COARSENESS },
        map: request.map && { ...request.map, density: request.map.density / COARSENESS },
      });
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
