/** Nominal fractions, limits and readings along the line (Ameta and Witherell, 2019, figures 3 to 5). */

import { type ScaleLinear, scaleLinear } from "d3-scale";
import { area, line as curve } from "d3-shape";
import { coverageText, sentence, short } from "../../base/format.ts";
import { clamp, distance, dot, mix, roundTo, subtract, type Vec2, type Vec3 } from "../../base/space.ts";
import type { Band, Station } from "../../engine/engine.ts";
import { useInspection } from "../../inspection/context.ts";
import { Marker } from "../../inspection/verdicts.tsx";
import { useGestures } from "../../widgets/gestures.ts";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";
import type { Component } from "../../workspace/model.ts";
import { useViewer } from "../context.ts";
import { Swatches } from "../section/Annotations.tsx";
import { edgesOf, rangeOf } from "./fraction-range.ts";
import { MapProfile } from "./MapProfile.tsx";
import { BandStrips, PlottedReadings, UnreadStretches } from "./PlottedReadings.tsx";
import { ZoomButtons } from "./ZoomButtons.tsx";

const MARGIN = { left: 52, right: 18, top: 46, bottom: 38 };
/** In pixels: a marker at an end of the plot is drawn whole. */
const OVERHANG = 7;

interface Scales {
  x: ScaleLinear<number, number>;
  y: ScaleLinear<number, number>;
}

function Axes({ x, y }: Scales) {
  const { model, unit } = useModel();
  const [[left = 0, right = 0], [bottom = 0, top = 0]] = [x.range(), y.range()];
  return (
    <g class="axes">
      {y.ticks(5).map((tick) => (
        <g key={tick} transform={`translate(${left} ${y(tick)})`}>
          <path class="grid" d={`M0 0H${right - left}`} />
          <text class="end" x="-7">
            {short(100 * tick)}
          </text>
        </g>
      ))}
      {x.ticks(Math.max((right - left) / 80, 2)).map((tick) => (
        <g key={tick} transform={`translate(${x(tick)} ${bottom})`}>
          <path class="rule" d="M0 0v4" />
          <text class="middle" y="13">
            {short(tick)}
          </text>
        </g>
      ))}
      <text class="middle" x={(left + right) / 2} y={bottom + 28}>
        Distance from A to B, {unit.value}
      </text>
      <text class="middle" transform={`translate(14 ${(top + bottom) / 2}) rotate(-90)`}>
        % by {model.value.basis}
      </text>
    </g>
  );
}

/** `coverage` is by region, and empty while there are no readings. */
function RegionNames({ stations, coverage, x, y }: Scales & { stations: Station[]; coverage: (number | null)[] }) {
  const { model } = useModel();
  const [bottom, top] = edgesOf(y);
  const starts = stations.filter((station, index) => index === 0 || station.region !== stations[index - 1]?.region);
  return (
    <g class="axes">
      {starts.map(({ distance, region }, index) => {
        const [from, to] = [x(distance), x(starts[index + 1]?.distance ?? x.domain()[1] ?? 0)];
        const name = region === null ? "" : (model.value.regions[region]?.name ?? "");
        const share = region === null ? null : (coverage[region] ?? null);
        const labels = share === null ? [name] : [`${name}, ${coverageText(share)} covered`, name];
        const label = labels.find((text) => to - from > 7 * text.length);
        return (
          <g key={distance}>
            {index > 0 && <path class="grid" d={`M${from} ${bottom}V${top - 16}`} />}
            {label && (
              <text class="middle" x={(from + to) / 2} y={top - 10}>
                {label}
              </text>
            )}
          </g>
        );
      })}
    </g>
  );
}

/** Whether a `#rrggbb` would be lost on the light theme's ground or on the dark one's. */
function extremeTone(color: string): "pale" | "dark" | undefined {
  const [red = 0, green = 0, blue = 0] = [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16) / 255);
  const luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  return luma > 0.8 ? "pale" : luma < 0.25 ? "dark" : undefined;
}

function Zone({ stations, component: { index, color }, x, y }: Scales & { stations: Station[]; component: Component }) {
  const { shownComponent } = useView();
  const along = (pick: (band: Band) => number | undefined) => {
    return stations.map(
      ({ distance, components: { [index]: band } }): Vec2 => [
        x(distance),
        y((band && pick(band)) ?? Number.NaN) ?? Number.NaN,
      ],
    );
  };
  const isKnown = (point: Vec2) => Number.isFinite(point[1]);
  const trace = (pick: (band: Band) => number | undefined) => curve().defined(isKnown)(along(pick)) ?? "";
  const between = (range: "zone" | "left") => {
    const highs = along((band) => band[range]?.[1]);
    return (
      area()
        .defined(isKnown)
        .y0(([, low]) => low)
        .y1((_, at) => highs[at]?.[1] ?? 0)(along((band) => band[range]?.[0])) ?? ""
    );
  };
  const [limits, nominal] = [
    trace((band) => band.zone?.[0]) + trace((band) => band.zone?.[1]),
    trace((band) => band.nominal),
  ];
  const tone = extremeTone(color);
  return (
    <g class={(shownComponent.value?.index ?? index) === index ? undefined : "faint"}>
      <path class="zone" fill={color} d={between("zone")} />
      <path class="left" fill={color} d={between("left")} />
      {tone && (
        <g class={`casing ${tone}`}>
          <path class="limit" d={limits} />
          <path d={nominal} />
        </g>
      )}
      <path class="limit" stroke={color} d={limits} />
      <path class="nominal" stroke={color} d={nominal} />
    </g>
  );
}

/** The selected point, if it is on the line, with what was typed and what that leaves. */
function Cursor({ x, y }: Scales) {
  const { components, partSize } = useModel();
  const { line } = useView();
  const { probe } = useInspection();
  const [[from, to], here] = [line.value, probe.answer.value];
  if (!here || !probe.isCurrent.value) return null;
  const [bottom, top] = edgesOf(y);
  const share = dot(subtract(here.at, from), subtract(to, from)) / distance(from, to) ** 2;
  if (Math.abs(share - 0.5) > 0.5 + 1e-9 || !(distance(mix(from, to, share), here.at) <= partSize.value / 200))
    return null;
  return (
    <g transform={`translate(${x(share * distance(from, to))} 0)`}>
      <path class="rule" d={`M0 ${bottom}V${top}`} />
      {components.value.map(({ name, color }) => {
        const { measured = null, acceptable = null, foreign = true } = here.materials[name] ?? {};
        if (measured !== null) return <Marker key={name} at={[0, y(measured)]} verdict={here.verdict} color={color} />;
        if (!here.verdict || !acceptable || foreign) return null;
        return (
          <rect
            key={name}
            class="marker"
            x="-3.5"
            width="7"
            y={y(acceptable[1])}
            height={Math.max(y(acceptable[0]) - y(acceptable[1]), 1)}
            style={{ fill: color }}
          />
        );
      })}
    </g>
  );
}

function Key({ width }: { width: number }) {
  const { components } = useModel();
  return (
    <g class="key" transform={`translate(${MARGIN.left} 13)`}>
      <Swatches items={components.value} width={Number.POSITIVE_INFINITY} />
      {width > 560 + 70 * (components.value.length - 2) && (
        <g class="plot-key" transform={`translate(${width - MARGIN.left - MARGIN.right - 330} 0)`}>
          <path class="nominal" d="M0 0h16" />
          <text x="21">nominal</text>
          <path class="zone" d="M82-5h16v10h-16Z" />
          <path class="limit" d="M82-5h16M82 5h16" />
          <text x="103">zone</text>
          <path class="left" d="M146-5h16v10h-16Z" />
          <text x="167">left by the others’ readings</text>
        </g>
      )}
    </g>
  );
}

export function LinePlot({ size: [width, height] }: { size: Vec2 }) {
  const { session } = useEngine();
  const { components } = useModel();
  const { goTo, line, shownComponent } = useView();
  const { inspection, judged, probe } = useInspection();
  const { plotWindow, showStretch, zoomPlot } = useViewer();
  const { answer, error } = useQuery(
    () =>
      inspection.answer.value || inspection.error.value
        ? { ends: line.value, window: plotWindow.value, of: inspection.answer.value }
        : null,
    async ({ ends, window, of }) => ({ of, ...(await session.linePlot({ line: ends, window })) }),
    { outlivesEdits: true },
  );
  const plot = answer.value;
  // A zoom shows at once, with the stations of the last answer until the next comes.
  const shownNow = (): Vec2 => plotWindow.value ?? plot?.window ?? [0, 1];
  const shown = shownNow();
  const x = scaleLinear(shown, [MARGIN.left, width - MARGIN.right]);
  // A map's profile comes in another answer, and none of it may be cut off.
  const isFitted = plot && shown[1] - shown[0] < (1 - 1e-9) * plot.length && !inspection.answer.value?.maps.length;
  const fitted = shownComponent.value ? [shownComponent.value] : components.value;
  const typed = fitted.flatMap(({ name }) => probe.answer.value?.materials[name]?.measured ?? []);
  const range = isFitted
    ? rangeOf(
        plot,
        fitted.map(({ index }) => index),
        typed,
      )
    : [0, 1];
  const y = scaleLinear(range, [height - MARGIN.bottom, MARGIN.top]).nice(5);
  const select = ([column]: Vec2) => {
    const length = distance(...line.value);
    const along = clamp(roundTo(x.invert(column), (shown[1] - shown[0]) / 200), 0, length);
    goTo(mix(...line.value, along / length).map((value) => Number(value.toPrecision(12))) as Vec3);
  };
  const { tabIndex: _, ...gestures } = useGestures({
    tap: select,
    drag: ({ to }) => select(to),
    zoom: (factor, [column]) => zoomPlot(shownNow(), factor, x.invert(column)),
    pan([columns]) {
      const [start, end] = shownNow();
      showStretch(start - (x.invert(columns) - x.invert(0)), end - start);
    },
  });
  if (!plot) return error.value ? <p class="trouble">{sentence(error.value.message)}</p> : null;
  const hasReadings = judged.value && plot.of === judged.value && judged.value.count > 0;
  return (
    <>
      <svg role="img" aria-label="Fractions and their limits along the line" {...gestures}>
        <Axes x={x} y={y} />
        <clipPath id="plot-area">
          <rect
            x={MARGIN.left - OVERHANG}
            width={Math.max(width - MARGIN.left - MARGIN.right + 2 * OVERHANG, 0)}
            y={MARGIN.top - 18}
            height={Math.max(height - MARGIN.top - MARGIN.bottom + 18 + (isFitted ? OVERHANG : MARGIN.bottom), 0)}
          />
        </clipPath>
        <g clip-path="url(#plot-area)">
          <BandStrips plot={plot} x={x} y={y} />
          {hasReadings && <UnreadStretches plot={plot} x={x} y={y} />}
          <RegionNames stations={plot.stations} coverage={hasReadings ? plot.coverage : []} x={x} y={y} />
          {components.value.map((component) => (
            <Zone key={component.name} stations={plot.stations} component={component} x={x} y={y} />
          ))}
          {hasReadings && <PlottedReadings plot={plot} x={x} y={y} />}
          <MapProfile x={x} y={y} />
          <Cursor x={x} y={y} />
        </g>
        <Key width={width} />
      </svg>
      <ZoomButtons shown={shown} length={plot.length} />
    </>
  );
}
