/** Profile bands, readings and what they leave unread, on the plot along the line. Each serial number has a line of its own. */

import type { ScaleLinear } from "d3-scale";
import type { Vec2 } from "../../base/space.ts";
import type { LinePlot } from "../../engine/engine.ts";
import { useInspection } from "../../inspection/context.ts";
import { Marker } from "../../inspection/verdicts.tsx";
import { useModel } from "../../workspace/context.ts";
import { edgesOf } from "./fraction-range.ts";

const DASHES = ["none", "6 3", "1.5 3", "9 3 1.5 3", "14 4"];
const MOST_NAMED = 8;
/** In pixels. A narrower stretch has no room for its label. */
const LABELLED_WIDTH = 48;

interface Props {
  plot: LinePlot;
  x(distance: number): number;
  y: ScaleLinear<number, number>;
}

export function BandStrips({ plot: { stations }, x, y }: Props) {
  const [bottom, top] = edgesOf(y);
  const edges = stations.map(({ in_band, distance }, index) => {
    const [starts, ends] = [!stations[index - 1]?.in_band, !stations[index + 1]?.in_band];
    return in_band
      ? `${starts ? `M${x(distance)} ${bottom}V${top}` : ""}${ends ? `H${x(distance)}V${bottom}Z` : ""}`
      : "";
  });
  return (
    <path class="profile-strip" d={edges.join("")}>
      <title>Profile band</title>
    </path>
  );
}

/** Where the nominal values are in no reading's zone. */
export function UnreadStretches({ plot: { unread }, x, y }: Props) {
  const [bottom, top] = edgesOf(y);
  return (
    <g class="unread">
      <pattern id="unread-hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
        <path d="M3.5 0v7" />
      </pattern>
      {unread.map(([from, to]) => (
        <g key={from}>
          <rect x={x(from)} y={top} width={x(to) - x(from)} height={bottom - top} fill="url(#unread-hatch)">
            <title>Unread: no reading covers these nominal values</title>
          </rect>
          {x(to) - x(from) > LABELLED_WIDTH && (
            <text x={x((from + to) / 2)} y={(bottom + top) / 2}>
              unread
            </text>
          )}
        </g>
      ))}
    </g>
  );
}

export function PlottedReadings({ plot: { readings, window }, x, y }: Props) {
  const [bottom, top] = edgesOf(y);
  const { components } = useModel();
  const { judged } = useInspection();
  const serials = judged.value?.summary.serials ?? [];
  const dashes = (serial: number) => DASHES[serial % DASHES.length];
  return (
    <>
      {serials.length > 1 &&
        serials.map(({ serial: name }, serial) => (
          <g key={name} class="serial" stroke-dasharray={dashes(serial)}>
            {components.value.map(({ index }) => {
              const own = readings.filter((reading) => reading.serial === serial && reading.values[index] != null);
              const points = own.map(({ distance, values }): Vec2 => [x(distance), y(values[index] ?? 0)]);
              return <polyline key={index} points={points.join(" ")} />;
            })}
            {serial < MOST_NAMED && (
              <g
                transform={`translate(${x(window[0]) + 10} ${(bottom + top) / 2 + 14 * (serial - Math.min(serials.length, MOST_NAMED) / 2)})`}
              >
                <polyline points="0,0 26,0" />
                <text x="31">{name ?? "no serial"}</text>
              </g>
            )}
          </g>
        ))}
      {readings.flatMap(({ index, distance, verdict, values, counted }) =>
        components.value.map(({ index: component, color }) => {
          const value = values[component];
          return (
            value != null && (
              <Marker
                key={`${index} ${component}`}
                at={[x(distance), y(value)]}
                verdict={verdict}
                color={color}
                isCounted={counted}
              />
            )
          );
        }),
      )}
    </>
  );
}
