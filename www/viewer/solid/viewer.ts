/** The page's own instance of the engine, which draws the 3D view. */

import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { type Bounds, centreOf, distance, dot, scale, subtract, type Vec3 } from "../../base/space.ts";
import { asEngineError, type Scene, type Viewer } from "../../engine/engine.ts";
import { useActivity, useEngine } from "../../workspace/context.ts";
import type { RegionStyle } from "../../workspace/view.ts";
import { type Picture, sidesOf } from "../frames.ts";
import type { Viewport } from "../Viewport.ts";

const OPACITY = { shown: 1, clear: 0.22, hidden: 0 };

/** `viewer` is replaced when a lost context comes back; `trouble` says why there is none. */
export function useRenderer() {
  const { pageInstance } = useEngine();
  const { busyWith } = useActivity();
  const canvas = useRef<HTMLCanvasElement>(null);
  const viewer = useSignal<Viewer | undefined>(undefined);
  const trouble = useSignal<string | undefined>(undefined);
  useEffect(() => {
    // The buffer is kept so that the picture can be copied.
    const gl = canvas.current?.getContext("webgl2", { preserveDrawingBuffer: true });
    if (!gl) {
      trouble.value = "The 3D view needs WebGL2, which this browser lacks. Everything else works.";
      return;
    }
    const bindings = busyWith(pageInstance);
    const mounted = new AbortController();
    const { signal } = mounted;
    const start = () =>
      bindings
        .then(({ Viewer }) => {
          if (signal.aborted) return;
          viewer.value = new Viewer(gl);
          trouble.value = undefined;
        })
        .catch((cause) => (trouble.value = asEngineError(cause).message));
    gl.canvas.addEventListener(
      "webglcontextlost",
      (event) => {
        // Asks the browser to bring it back.
        event.preventDefault();
        viewer.value = undefined;
        trouble.value =
          "The graphics card dropped the 3D view. It comes back when the browser allows. Nothing is lost.";
      },
      { signal },
    );
    gl.canvas.addEventListener("webglcontextrestored", start, { signal });
    start();
    return () => {
      mounted.abort();
      viewer.peek()?.free();
      viewer.value = undefined;
    };
  }, [viewer, trouble]);
  return { canvas, viewer, trouble };
}

/** The normal of a picture's plane that points to the camera's side, which is the one cut away. */
export function cutAway({ frame: { right: r, up: u } }: Picture, { axes }: Viewport): Vec3 {
  const normal: Vec3 = [r[1] * u[2] - r[2] * u[1], r[2] * u[0] - r[0] * u[2], r[0] * u[1] - r[1] * u[0]];
  return scale(normal, dot(normal, axes.normal) < 0 ? -1 : 1);
}

export function sceneOf(
  viewport: Viewport,
  face: Picture | undefined,
  density: number,
  pointSize: number,
  { bounds, styles }: { bounds: Bounds; styles: RegionStyle[] },
): Scene {
  const { axes, size } = viewport;
  const middle = centreOf(bounds);
  const row = (direction: Vec3, factor: number, through: Vec3): [number, number, number, number] => [
    ...scale(direction, factor),
    factor * dot(direction, subtract(middle, through)),
  ];
  const cut = (picture: Picture): Scene["cut"] => {
    const [corner, top, left] = sidesOf(picture.frame);
    return { plane: row(cutAway(picture, viewport), 1, corner), picture: [subtract(corner, middle), top, left] };
  };
  return {
    width: Math.round(size[0] * density),
    height: Math.round(size[1] * density),
    projection: [
      row(axes.right, (2 * viewport.scale) / size[0], viewport.centre),
      row(axes.up, (2 * viewport.scale) / size[1], viewport.centre),
      row(axes.normal, -1 / distance(...bounds), middle),
    ],
    axes: [axes.right, axes.up, axes.normal],
    opacities: styles.map((style) => OPACITY[style]),
    pointSize,
    cut: face ? cut(face) : null,
  };
}
