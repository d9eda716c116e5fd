/** The regions as the viewer draws them: meshes, and for those that are too fine, the points that are in sight. */

import { type ReadonlySignal, useComputed } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { dot, scale } from "../../base/space.ts";
import type { AsyncSession, FineRegion, Frame, PackedSurface, PointCloudRequest } from "../../engine/engine.ts";
import { useEngine, useQuery, useView } from "../../workspace/context.ts";
import type { Progress } from "../../workspace/query.ts";
import { useViewer } from "../context.ts";
import type { Viewport } from "../Viewport.ts";

const DETAIL = { rough: 24, fine: 80 };
/** How long finding the visible points should take while the view moves, and how long it must rest for a sharp set. */
const MOVING_MS = 90;
const RESTING_MS = 160;
const SMOOTHED_MS = 2000;
const LEAST_DENSITY = 0.4;
const MOST_RAYS = 3e6;

interface Meshes {
  surfaces: PackedSurface[];
  fine: FineRegion[];
}

interface Sight {
  viewport: Viewport;
  fine: FineRegion[];
  cut: PointCloudRequest["cut"];
}

export interface PointCloud {
  viewport: Viewport;
  frame: Frame;
  regions: number[];
  points: PackedSurface[];
}

export const pixelDensity = () => Math.min(devicePixelRatio, 2);

async function askMeshes(
  session: AsyncSession,
  { isLarge }: { isLarge: boolean },
  { show, isSuperseded }: Progress<Meshes>,
): Promise<Meshes> {
  const fine = await session.fineRegions(DETAIL.fine, isLarge);
  const leftOut = Uint32Array.from(fine, ({ region }) => region);
  const rough = { fine, surfaces: await session.surfaces(DETAIL.rough, isLarge, leftOut) };
  show(rough);
  return isSuperseded() ? rough : { fine, surfaces: await session.surfaces(DETAIL.fine, isLarge, leftOut) };
}

/** Makes the function with which a query finds the visible points. It keeps up with a moving view by casting fewer rays. */
function sparseThenDense(session: AsyncSession) {
  let quickDensity = 0.7;
  const look = async ({ viewport, fine, cut }: Sight, density: number, rays: number, stop = () => false) => {
    // The same size as the canvas, so that each point lands on a pixel.
    const [width = 1, height = 1] = viewport.size.map((side) => Math.max(Math.round(side * density), 1));
    const frame = { ...viewport.frame(density), width, height };
    const points = [];
    for (const region of fine) if (!stop()) points.push(await session.pointCloud({ ...region, frame, rays, cut }));
    return { viewport, frame, points, regions: fine.map(({ region }) => region) };
  };
  return async (sight: Sight, { show, isSuperseded }: Progress<PointCloud>): Promise<PointCloud> => {
    const start = performance.now();
    const quick = await look(sight, quickDensity, 1);
    const slowness = (performance.now() - start) / MOVING_MS;
    quickDensity = Math.min(Math.max(quickDensity / slowness ** 0.3, LEAST_DENSITY), 1);
    show(quick);
    for (let waited = 0; waited < RESTING_MS && !isSuperseded(); waited += 20)
      await new Promise((resolve) => setTimeout(resolve, 20));
    const pixels = sight.viewport.size[0] * sight.viewport.size[1] * pixelDensity() ** 2;
    const density = pixelDensity() * Math.min(Math.sqrt(MOST_RAYS / pixels), 1);
    const wholeStart = performance.now();
    const whole = await look(sight, density, 1, isSuperseded);
    if (isSuperseded()) return quick;
    // Smoothing the edges takes four times as long, and the engine answers nothing else meanwhile.
    if (density >= 1.5 || 4 * pixels > MOST_RAYS || performance.now() - wholeStart > SMOOTHED_MS) return whole;
    show(whole);
    const smooth = await look(sight, density, 2, isSuperseded);
    return isSuperseded() ? whole : smooth;
  };
}

export function useBodies(viewport: ReadonlySignal<Viewport | undefined>, isAvailable: ReadonlySignal<boolean>) {
  const { session } = useEngine();
  const { isCut, plane, planeAxes, regionStyles } = useView();
  const { isLargeScale } = useViewer();
  const meshes = useQuery(
    () => (isAvailable.value ? { isLarge: isLargeScale.value } : undefined),
    (question, progress: Progress<Meshes>) => askMeshes(session, question, progress),
    {
      outlivesEdits: true,
    },
  ).answer;
  const fineRegions = useComputed(() => meshes.value?.fine);
  const pointCloud = useQuery(
    (): Sight | undefined => {
      const fine = fineRegions.value?.filter(({ region }) => (regionStyles.value[region] ?? "hidden") !== "hidden");
      if (!viewport.value || !fine?.length) return;
      if (!isCut.value) return { viewport: viewport.value, fine, cut: null };
      const side = dot(planeAxes.value.normal, viewport.value.axes.normal) < 0 ? -1 : 1;
      // A point is put at its pixel's centre, which could carry it across the plane and out of sight.
      const offset = side * plane.value.offset - 0.5 / viewport.value.scale;
      return { viewport: viewport.value, fine, cut: [scale(planeAxes.value.normal, side), offset] };
    },
    useMemo(() => sparseThenDense(session), []),
    { outlivesEdits: true },
  ).answer;
  return { surfaces: useComputed(() => meshes.value?.surfaces), pointCloud };
}

/** In the canvas's pixels. Points that were found for another view are drawn larger, to close the gaps between them. */
export function pointSize(pointCloud: PointCloud | undefined, viewport: Viewport): number {
  if (!pointCloud) return 1;
  const spacing = pointCloud.frame.pixel * viewport.scale * pixelDensity();
  return Math.min(Math.max(spacing, 1) * (pointCloud.viewport === viewport ? 1 : 1.4), 32);
}
