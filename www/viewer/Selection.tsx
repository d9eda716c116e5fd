/** The line, the readings and the selected point, over a picture of the part. */

import type { ComponentChildren } from "preact";
import type { Vec3 } from "../base/space.ts";
import { useInspection } from "../inspection/context.ts";
import { Marker, usedColor } from "../inspection/verdicts.tsx";
import { useView } from "../workspace/context.ts";
import type { Viewport } from "./Viewport.ts";

/** More crosses would hide the part. */
const MOST_DEFECTS = 100;

interface Props {
  viewport: Viewport;
  /** Tells the points to draw in full from those to draw faintly. */
  isNear(point: Vec3): boolean;
  /** Whether the picture has a map's cells, and so outlines the defects that are on its plane. */
  showsCells: boolean;
  /** Drawn over the line, and under the readings. */
  children?: ComponentChildren;
}

export function Selection({ viewport, isNear, showsCells, children }: Props) {
  const { line, point } = useView();
  const { isOnPlane, judged } = useInspection();
  const [from, to] = [viewport.toScreen(line.value[0]), viewport.toScreen(line.value[1])];
  const faint = (...points: Vec3[]) => (points.every(isNear) ? undefined : "faint");
  const cross = "M-12 0h7M12 0h-7M0-12v7M0 12v-7M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0";
  return (
    <>
      <g class={faint(...line.value)}>
        <path class="halo" d={`M${from}L${to}`} />
        <path class="probe-line" d={`M${from}L${to}`} />
        {[from, to].map(([x, y], end) => (
          <g
            key={end ? "to" : "from"}
            class="line-end"
            data-handle={end ? "to" : "from"}
            transform={`translate(${x} ${y})`}
          >
            <circle r="8" />
            <text>{end ? "B" : "A"}</text>
          </g>
        ))}
      </g>
      {children}
      {judged.value?.marks.map(({ at, verdict, used, counted }, index) => (
        <g key={index} class={faint(at)}>
          <Marker
            at={viewport.toScreen(at)}
            verdict={verdict}
            isCounted={counted}
            color={used === null || verdict === "fail" ? undefined : usedColor(used)}
          />
        </g>
      ))}
      {judged.value?.summary.defects.slice(0, MOST_DEFECTS).map(
        ({ at, worst }) =>
          !(showsCells && isOnPlane(at)) && (
            <g key={worst} class={faint(at)}>
              <Marker at={viewport.toScreen(at)} verdict="fail" />
            </g>
          ),
      )}
      <g class={faint(point.value)} transform={`translate(${viewport.toScreen(point.value)})`}>
        <path class="halo" d={cross} />
        <path class="cursor" d={cross} />
      </g>
    </>
  );
}
