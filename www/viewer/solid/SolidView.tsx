/** The part in 3D, cut open at the section plane. */

import { useComputed, useSignalEffect } from "@preact/signals";
import { useMemo, useRef } from "preact/hooks";
import {
  add,
  axesOf,
  centreOf,
  clamp,
  dot,
  type Facing,
  span,
  subtract,
  type Vec2,
  type Vec3,
} from "../../base/space.ts";
import type { Frame } from "../../engine/engine.ts";
import { useInspection } from "../../inspection/context.ts";
import { Choice } from "../../widgets/Choice.tsx";
import { useGestures } from "../../widgets/gestures.ts";
import { useSize } from "../../widgets/size.ts";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";
import { ACROSS, CORNER_VIEW, FITTED } from "../../workspace/view.ts";
import { useViewer } from "../context.ts";
import { coarseThenSharp, type Picture, type PictureRequest } from "../frames.ts";
import { Viewport } from "../Viewport.ts";
import { pixelDensity, pointSize, useBodies } from "./bodies.ts";
import { visiblePiece } from "./face.ts";
import { PickingNote } from "./Highlights.tsx";
import { Overlay } from "./Overlay.tsx";
import { cutAway, sceneOf, useRenderer } from "./viewer.ts";

const DEGREES_PER_PIXEL = 0.4;
const STANDARD = { corner: CORNER_VIEW, front: ACROSS.y, side: ACROSS.x, top: ACROSS.z } satisfies Record<
  string,
  Facing
>;

/** Gives the function that selects the point, or picks the face, under a place on the screen. */
function useSelect() {
  const { session } = useEngine();
  const { partSize } = useModel();
  const { goTo, hiddenRegions } = useView();
  const { facePicking, isLargeScale } = useViewer();
  return async (viewport: Viewport, face: Picture | undefined, at: Vec2): Promise<void> => {
    const [middle, { normal }] = [viewport.toPart(at), viewport.axes];
    let start = partSize.value;
    if (facePicking.value) return facePicking.value.pick([add(middle, normal, start), add(middle, normal, -start)]);
    if (face) {
      const away = cutAway(face, viewport);
      start = clamp(dot(subtract(face.frame.centre, middle), away) / dot(normal, away), -start, start);
    }
    const hit = await session.pick({
      ray: [add(middle, normal, start), add(middle, normal, -partSize.value)],
      hidden: hiddenRegions.value,
      isLargeScale: isLargeScale.value,
    });
    if (hit) goTo(await session.rounded(hit, 2 / viewport.scale));
  };
}

/** How far along its normal the plane goes with a drag. Seen face on, dragging down brings it nearer. */
function slideFor([right, down]: Vec2, { axes, scale }: Viewport, normal: Vec3): number {
  const [x, y] = [dot(normal, axes.right), -dot(normal, axes.up)];
  return (x * x + y * y > 0.02 ? (right * x + down * y) / (x * x + y * y) : down) / scale;
}

export function SolidView() {
  const { session } = useEngine();
  const { model, partSize } = useModel();
  const { camera, isCut, plane, planeAxes, regionStyles, slidePlane, wholeFrame } = useView();
  const { shadingAtScale } = useViewer();
  const { judged, mapShading } = useInspection();
  const select = useSelect();
  const { ref, size } = useSize();
  const { canvas, viewer, trouble } = useRenderer();
  const viewport = useComputed(() => {
    const fitted = size.value && Math.min(...size.value) / (1.08 * partSize.value);
    return (
      size.value &&
      new Viewport(size.value, axesOf(camera.value), centreOf(model.value.bounds), fitted ?? 1, camera.value)
    );
  });
  const isAvailable = useComputed(() => trouble.value === undefined);
  const { surfaces, pointCloud } = useBodies(viewport, isAvailable);
  const facePixels = useComputed(() => (camera.value.zoom * devicePixelRatio > 2 ? 2048 : 900));
  // Cells can be far smaller than the part. As text, a frame that is the same as the last asks for nothing.
  const mapFace = useComputed(() => {
    const view = mapShading.value && viewport.value;
    if (!view) return undefined;
    const frame = visiblePiece(wholeFrame(1000), planeAxes.value.normal, view, pixelDensity());
    return JSON.stringify({ frame, density: Math.round(2 / (frame.pixel * view.scale)) / 2 });
  });
  const face = useQuery(
    (): PictureRequest | undefined => {
      if (!isCut.value || !isAvailable.value) return undefined;
      const hidden = regionStyles.value.flatMap((style, index) => (style === "shown" ? [] : [index]));
      const plain = { shading: shadingAtScale.value, hidden, annotated: false };
      if (!mapFace.value || !mapShading.value || !judged.value)
        return { ...plain, frame: wholeFrame(facePixels.value) };
      const { frame, density }: { frame: Frame; density: number } = JSON.parse(mapFace.value);
      return { ...plain, frame, map: { shading: mapShading.value, density, of: judged.value } };
    },
    useMemo(() => coarseThenSharp(session), []),
    { outlivesEdits: true },
  ).answer;

  useSignalEffect(() => viewer.value?.setSurfaces(surfaces.value ?? []));
  useSignalEffect(() =>
    viewer.value?.setPointClouds(Uint32Array.from(pointCloud.value?.regions ?? []), pointCloud.value?.points ?? []),
  );
  useSignalEffect(
    () => face.value && viewer.value?.setFace(face.value.rgba, face.value.frame.width, face.value.frame.height),
  );
  useSignalEffect(() => {
    const [drawer, element] = [viewer.value, canvas.current];
    if (!drawer || !element || !viewport.value) return;
    const scene = sceneOf(
      viewport.value,
      surfaces.value && face.value,
      pixelDensity(),
      pointSize(pointCloud.value, viewport.value),
      { bounds: model.value.bounds, styles: regionStyles.value },
    );
    const request = requestAnimationFrame(() => {
      if (element.width !== scene.width || element.height !== scene.height)
        Object.assign(element, { width: scene.width, height: scene.height });
      drawer.draw(scene);
    });
    return () => cancelAnimationFrame(request);
  });

  // Unrounded, so that many small steps add up.
  const sliding = useRef<number | undefined>(undefined);
  const move = (change: (viewport: Viewport) => Partial<typeof camera.value>) => {
    if (viewport.value) camera.value = { ...camera.value, ...change(viewport.value) };
  };
  const gestures = useGestures({
    drag({ step, handle }) {
      if (handle === "plane" && viewport.value) {
        sliding.current =
          (sliding.current ?? plane.value.offset) + slideFor(step, viewport.value, planeAxes.value.normal);
        slidePlane(clamp(sliding.current, ...span(model.value.bounds, planeAxes.value.normal)));
      } else {
        const { turn, tilt } = camera.value;
        move(() => ({
          turn: turn - step[0] * DEGREES_PER_PIXEL,
          tilt: clamp(tilt + step[1] * DEGREES_PER_PIXEL, -90, 90),
        }));
      }
    },
    release: () => (sliding.current = undefined),
    pan: (step) => move((viewport) => viewport.panned(step)),
    zoom: (factor, at) => move((viewport) => viewport.zoomed(factor, at)),
    tap: (at) => viewport.value && select(viewport.value, face.value, at),
  });

  const { turn, tilt } = camera.value;
  const names = Object.keys(STANDARD) as (keyof typeof STANDARD)[];
  return (
    <section class="pane solid-view" aria-label="3D view">
      <div class="toolbar">
        <Choice
          label="Standard views"
          options={{ corner: "Corner", front: "Front", side: "Side", top: "Top" }}
          value={names.find((name) => STANDARD[name].turn === turn && STANDARD[name].tilt === tilt)}
          onChange={(name) => (camera.value = { ...STANDARD[name], ...FITTED })}
        />
        <label>
          <input type="checkbox" checked={isCut.value} onChange={() => (isCut.value = !isCut.value)} /> Cut open
        </label>
      </div>
      <div
        ref={ref}
        class="figure"
        role="application"
        aria-label="The part. Arrow keys turn it, and plus and minus zoom."
        {...gestures}
      >
        <canvas ref={canvas} class="filling" />
        {trouble.value ? (
          <p class="trouble">{trouble.value}</p>
        ) : (
          viewport.value && <Overlay viewport={viewport.value} mapKey={face.value?.mapKey} />
        )}
      </div>
      <PickingNote />
    </section>
  );
}
