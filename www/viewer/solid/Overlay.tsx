/** What is drawn over the 3D view: the plane with its handle, the selection and the axes. */

import { AXES, AXIS_NAMES, add, dot, mix, withAxis } from "../../base/space.ts";
import type { MapKey } from "../../engine/engine.ts";
import { useView } from "../../workspace/context.ts";
import { useViewer } from "../context.ts";
import { sidesOf } from "../frames.ts";
import { Selection } from "../Selection.tsx";
import { MapLegend } from "../section/MapLegend.tsx";
import type { Viewport } from "../Viewport.ts";
import { Highlights } from "./Highlights.tsx";

function PlaneOutline({ viewport }: { viewport: Viewport }) {
  const { planeAxes, wholeFrame } = useView();
  const frame = wholeFrame(1000);
  const [corner, top, left] = sidesOf({ ...frame, width: frame.width + 100, height: frame.height + 100 });
  const corners = [corner, add(corner, top), add(add(corner, top), left), add(corner, left)];
  const outline = `M${corners.map((point) => viewport.toScreen(point)).join("L")}Z`;
  const { normal } = planeAxes.value;
  const angle = (Math.atan2(-dot(normal, viewport.axes.up), dot(normal, viewport.axes.right)) * 180) / Math.PI;
  return (
    <g class="plane" data-handle="plane">
      <path class="grip" d={outline} />
      <path class="outline" d={outline} />
      <g transform={`translate(${viewport.toScreen(mix(corner, add(corner, top), 0.15))}) rotate(${angle})`}>
        <title>Drag to move the section</title>
        <circle r="11" />
        <path class="arrows" d="M-6.5 0h13M-3.5-3l-3 3 3 3M3.5-3l3 3-3 3" />
      </g>
    </g>
  );
}

function Triad({ viewport: { axes, size } }: { viewport: Viewport }) {
  return (
    <g class="triad" transform={`translate(38 ${size[1] - 38})`}>
      {AXES.map((axis) => {
        const direction = withAxis([0, 0, 0], axis, 1);
        const [x, y] = [dot(direction, axes.right), -dot(direction, axes.up)];
        return (
          Math.hypot(x, y) > 0.1 && (
            <g key={axis}>
              <path d={`M0 0L${20 * x} ${20 * y}`} />
              <text x={20 * x + (8 * x) / Math.hypot(x, y)} y={20 * y + (8 * y) / Math.hypot(x, y)}>
                {AXIS_NAMES[axis]}
              </text>
            </g>
          )
        );
      })}
    </g>
  );
}

export function Overlay({ viewport, mapKey }: { viewport: Viewport; mapKey?: MapKey | null }) {
  const { isCut } = useView();
  const { facePicking } = useViewer();
  return (
    <svg aria-hidden="true">
      {isCut.value && !facePicking.value && <PlaneOutline viewport={viewport} />}
      <Highlights viewport={viewport} />
      {!facePicking.value && <Selection viewport={viewport} isNear={() => true} showsCells={Boolean(mapKey)} />}
      {mapKey && <MapLegend mapKey={mapKey} size={viewport.size} />}
      <Triad viewport={viewport} />
    </svg>
  );
}
