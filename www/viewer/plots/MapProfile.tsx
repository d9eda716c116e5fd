/** The cells of a map along the line, averaged across a width. */

import { area, line as curve } from "d3-shape";
import { add, distance, dot, scale, subtract } from "../../base/space.ts";
import type { ProfileStep } from "../../engine/engine.ts";
import { useInspection } from "../../inspection/context.ts";
import { Marker } from "../../inspection/verdicts.tsx";
import { NumberField } from "../../widgets/NumberField.tsx";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";
import type { Viewport } from "../Viewport.ts";

/** In pixels. Steps that are closer have no dots, and crosses that are closer are thinned. */
const LEAST_SPACING = 7;

interface Props {
  x(distance: number): number;
  y(fraction: number): number;
}

export function MapProfile({ x, y }: Props) {
  const { session } = useEngine();
  const { components } = useModel();
  const { line, planeAxes } = useView();
  const { judged, profileWidth } = useInspection();
  const { answer } = useQuery(
    () => {
      if (!judged.value?.maps.length) return undefined;
      return { of: judged.value, line: line.value, width: profileWidth.value, normal: planeAxes.value.normal };
    },
    async ({ of, ...request }) => ({ of, traces: await session.mapProfile(request) }),
  );
  if (!answer.value || answer.value.of !== judged.value) return null;
  const column = (step: ProfileStep) => x(step.distance);
  const means = curve<ProfileStep>(column, (step) => y(step.mean));
  const spreads = area<ProfileStep>(
    column,
    (step) => y(step.spread[0]),
    (step) => y(step.spread[1]),
  );
  const isSparse = (run: ProfileStep[]) => {
    const columns = run.map(column);
    return Math.max(...columns) - Math.min(...columns) >= LEAST_SPACING * (run.length - 1);
  };
  function crosses(steps: ProfileStep[]) {
    const failing = steps.filter((step) => step.failing !== null);
    return [...new Map(failing.map((step) => [Math.floor(column(step) / LEAST_SPACING), step])).values()];
  }
  return (
    <g class="map-profile">
      {answer.value.traces.map(({ component, runs }, index) => {
        const color = components.value[component]?.color ?? "#8a939e";
        const dotted = runs.filter(isSparse).flat();
        return (
          <g key={index}>
            <path class="spread" d={runs.map((run) => spreads(run)).join("")}>
              <title>From the least to the greatest cell across the width</title>
            </path>
            <path class="mean" d={runs.map((run) => means(run)).join("")} />
            {dotted.map((step) => (
              <circle key={step.distance} cx={column(step)} cy={y(step.mean)} r="2.2" fill={color} />
            ))}
            {crosses(runs.flat()).map((step) => (
              <Marker key={step.distance} at={[column(step), y(step.failing ?? 0)]} verdict="fail" color={color} />
            ))}
          </g>
        );
      })}
    </g>
  );
}

export function ProfileWidth() {
  const { unit } = useModel();
  const { maps, profileWidth } = useInspection();
  if (maps.value.length === 0) return null;
  return (
    <span
      class="with-unit profile-field"
      title="The map is averaged across this width. At 0 it is the cells that the line crosses."
    >
      <b>Width</b>
      <NumberField
        label="Width of the profile"
        value={profileWidth.value}
        isRefused={profileWidth.value < 0}
        onChange={(width) => (profileWidth.value = width)}
      />
      {unit.value}
    </span>
  );
}

/** The edges of that width, on the section. */
export function ProfileStrip({ viewport }: { viewport: Viewport }) {
  const { line } = useView();
  const { isOnPlane, maps, profileWidth } = useInspection();
  const [from, to] = line.value;
  if (maps.value.length === 0 || profileWidth.value <= 0 || !line.value.every(isOnPlane)) return null;
  const { right, up } = viewport.axes;
  const along = subtract(to, from);
  const across = add(scale(up, dot(along, right)), right, -dot(along, up));
  const half = profileWidth.value / 2 / (distance(from, to) || 1);
  const corners = [add(from, across, half), add(to, across, half), add(to, across, -half), add(from, across, -half)];
  const outline = `M${corners.map((corner) => viewport.toScreen(corner)).join("L")}Z`;
  return (
    <g class="profile-width">
      <path class="halo" d={outline} />
      <path class="probe-line" d={outline} />
    </g>
  );
}
