/** Features and faces, drawn through the part so that those behind it can be seen too. */

import { useEffect } from "preact/hooks";
import type { Vec2, Vec3 } from "../../base/space.ts";
import type { Drawing } from "../../engine/engine.ts";
import { useEngine, useQuery } from "../../workspace/context.ts";
import { useViewer } from "../context.ts";
import type { Viewport } from "../Viewport.ts";

/** Polygons that all run the same way round fill as one, with no seams and no holes where they overlap. */
function clockwise(corners: Vec2[]): Vec2[] {
  const turn = ([x, y]: Vec2, index: number) => {
    const [lastX = 0, lastY = 0] = corners.at(index - 1) ?? [];
    return lastX * y - lastY * x;
  };
  return corners.reduce((area, corner, index) => area + turn(corner, index), 0) < 0 ? corners.reverse() : corners;
}

function Highlight({ drawing, tone, viewport }: { drawing: Drawing; tone: string; viewport: Viewport }) {
  const onScreen = (points: Vec3[]) => points.map((point) => viewport.toScreen(point));
  const through = (points: Vec2[]) => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
  const wire = (points: Vec3[]) =>
    through(onScreen(points)) + (points.length > 1 ? "" : "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0");
  const wires = drawing.wires.map(wire).join("");
  return (
    <g class={`highlight ${tone}`}>
      <path class="patches" d={drawing.patches.map((patch) => `${through(clockwise(onScreen(patch)))}Z`).join("")} />
      <path class="rim" d={wires} />
      <path class="wires" d={wires} />
    </g>
  );
}

export function Highlights({ viewport }: { viewport: Viewport }) {
  const { session } = useEngine();
  const { selectedFeature, shownFaces } = useViewer();
  const drawings = useQuery(
    () => ({ feature: selectedFeature.value, lists: shownFaces.value }),
    ({ feature, lists }) =>
      Promise.all([
        ...lists.map(async ({ path, tone }) => ({ tone: `listed ${tone}`, drawing: await session.drawFaces(path) })),
        ...(feature
          ? [session.drawFeature(feature.name, feature.isRegion).then((drawing) => ({ tone: "first", drawing }))]
          : []),
      ]),
    { outlivesEdits: true },
  ).answer.value;
  return (
    <>
      {drawings?.map((each, index) => (
        <Highlight key={index} viewport={viewport} {...each} />
      ))}
    </>
  );
}

/** Says what a click will do, while that is to pick a face. */
export function PickingNote() {
  const { facePicking } = useViewer();
  useEffect(() => {
    const stop = ({ key }: KeyboardEvent) => {
      if (key === "Escape") facePicking.value = undefined;
    };
    addEventListener("keydown", stop);
    return () => removeEventListener("keydown", stop);
  }, []);
  if (!facePicking.value) return null;
  return (
    <p class="picking-note" role="status">
      <span class="grow">
        <b>{facePicking.value.label}:</b> click a face to add or remove it. Enter picks the middle of the view.
      </span>
      <button type="button" onClick={() => (facePicking.value = undefined)}>
        Done
      </button>
    </p>
  );
}
