/** The section, flat, evaluated afresh for every view of it. */

import { useComputed, useSignal } from "@preact/signals";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { axisAlong, distance, extent, roundTo, type Vec2, type Vec3 } from "../../base/space.ts";
import { useInspection } from "../../inspection/context.ts";
import { type Gestures, useGestures } from "../../widgets/gestures.ts";
import { useSize } from "../../widgets/size.ts";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";
import { FITTED } from "../../workspace/view.ts";
import { useViewer } from "../context.ts";
import { coarseThenSharp, type Picture } from "../frames.ts";
import { ProfileStrip } from "../plots/MapProfile.tsx";
import { SaveFigure } from "../SaveFigure.tsx";
import { Selection } from "../Selection.tsx";
import { Viewport } from "../Viewport.ts";
import { Legend, Lines, placementOf, RegionLabels, ScaleBar } from "./Annotations.tsx";
import { MapControls } from "./MapControls.tsx";
import { DefectLabels, MapLegend } from "./MapLegend.tsx";
import { PlacingLayer, PlacingPrompt } from "./PlacingLayer.tsx";
import { PlaneControls } from "./PlaneControls.tsx";
import { PropertyControls } from "./PropertyControls.tsx";
import { usePlacingGestures } from "./placing-gestures.ts";
import { ReadOut } from "./ReadOut.tsx";
import { Shifted } from "./Shifted.tsx";
import { ProfileBands, ReadingsKey } from "./Tolerancing.tsx";

/** Room for the legend above the part and the scale bar below it. */
const MARGINS: Vec2 = [48, 104];

/** A picture follows the view at once, until a new one has been drawn. */
function Image({ picture, viewport }: { picture: Pick<Picture, "frame" | "rgba">; viewport: Viewport }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = picture.frame;
  useLayoutEffect(() => {
    const image = new ImageData(new Uint8ClampedArray(picture.rgba.buffer), picture.frame.width);
    canvas.current?.getContext("2d")?.putImageData(image, 0, 0);
  }, [picture]);
  const { corner, pixel } = placementOf(picture, viewport);
  const style = {
    left: `${corner[0]}px`,
    top: `${corner[1]}px`,
    width: `${width * pixel}px`,
    height: `${height * pixel}px`,
  };
  return <canvas ref={canvas} width={width} height={height} style={style} />;
}

function ShadingChoice() {
  const { components, model } = useModel();
  const { shading, shownComponent, shownProperty } = useView();
  const { mapChoice, maps, mapShading } = useInspection();
  const ofModel = shownProperty.value
    ? `property ${shownProperty.value.property}`
    : (shownComponent.value?.index ?? -1);
  return (
    <select
      aria-label="Show"
      value={mapShading.value ? "map" : ofModel}
      onChange={({ currentTarget }) => {
        const map = maps.value.at(-1);
        if (map) mapChoice.value = currentTarget.value === "map" ? map.shading : "off";
        if (currentTarget.value === "map") {
          shading.value = { kind: "mixed" };
          return;
        }
        const [component, property] = currentTarget.value.split(" ").map(Number) as [number, number?];
        if (property !== undefined) {
          const { rule = "voigt", matrix = null, case: shownCase = "nominal" } = shownProperty.value ?? {};
          shading.value = { kind: "property", property, rule, matrix, case: shownCase };
          return;
        }
        shading.value = component < 0 ? { kind: "mixed" } : { kind: "fraction", component };
      }}
    >
      {maps.value.length > 0 && <option value="map">The map</option>}
      <option value={-1}>Mixed shades</option>
      {components.value.map(({ index, name }) => (
        <option key={name} value={index}>
          {name} alone
        </option>
      ))}
      {model.value.properties.length > 0 && (
        <optgroup label="Properties">
          {model.value.properties.map(({ name }, index) => (
            <option key={name} value={`property ${index}`}>
              {name}
            </option>
          ))}
        </optgroup>
      )}
    </select>
  );
}

export function SectionView() {
  const { session } = useEngine();
  const { model, partSize } = useModel();
  const { beforePlane, hiddenRegions, line, plane, planeAxes, planeCentre, plotKind, point, sectionZoom } = useView();
  const { judged, mapShading, placing: beingPlaced, tool } = useInspection();
  // Data are placed by their marks, on the nominal part, and not by how well they then pass.
  const canShowMap = useComputed(() => tool.value === "inspect" && !beingPlaced.subject.value);
  const shownMap = useComputed(() => {
    const shading = canShowMap.value && mapShading.value;
    return shading && judged.value ? { shading, density: Math.min(devicePixelRatio, 2), of: judged.value } : undefined;
  });
  const { shadingAtScale } = useViewer();
  function viewportOf(size: Vec2): Viewport {
    const { right, up } = planeAxes.value;
    const fit = (side: 0 | 1, direction: Vec3) =>
      Math.max(size[side] - MARGINS[side], 20) / extent(model.value.bounds, direction);
    return new Viewport(
      size,
      planeAxes.value,
      planeCentre.value,
      Math.min(fit(0, right), fit(1, up)),
      sectionZoom.value,
    );
  }

  /** The point under the pointer, with no more digits than a pixel tells apart. */
  function pointAt(viewport: Viewport, at: Vec2): Vec3 {
    const { normal } = viewport.axes;
    const exact = (axis: 0 | 1 | 2) => normal[axis] * plane.value.offset + 0;
    const raw = viewport.toPart(at);
    const coordinate = (axis: 0 | 1 | 2) =>
      axis === axisAlong(normal) ? exact(axis) : roundTo(raw[axis], 1 / viewport.scale);
    return [coordinate(0), coordinate(1), coordinate(2)];
  }

  const { ref, size } = useSize();
  const viewport = useComputed(() => size.value && viewportOf(size.value));
  const hovered = useSignal<Vec3 | undefined>(undefined);
  const isDrawingLine = useSignal(false);
  const { answer, error } = useQuery(
    () =>
      viewport.value && {
        frame: viewport.value.frame(Math.min(devicePixelRatio, 2)),
        shading: shadingAtScale.value,
        hidden: hiddenRegions.value,
        annotated: true,
        map: shownMap.value,
      },
    useMemo(() => coarseThenSharp(session), []),
    { outlivesEdits: true },
  );

  const [view, picture] = [viewport.value, answer.value];
  // A map's picture holds verdicts, and is not shown once they are outdated.
  const isOutdated = picture?.mapKey && picture.of !== judged.value;
  const mapKey = isOutdated ? undefined : picture?.mapKey;
  const pan = (step: Vec2) => {
    if (viewport.value) sectionZoom.value = viewport.value.panned(step);
  };
  const usual: Gestures = {
    drag({ from, to, step, handle }) {
      if (!view || !(handle || isDrawingLine.value)) return pan(step);
      const [first, last] = handle ? line.value : [pointAt(view, from), pointAt(view, to)];
      const moved: [Vec3, Vec3] = [
        handle === "from" ? pointAt(view, to) : first,
        handle === "to" ? pointAt(view, to) : last,
      ];
      if (distance(...moved) > 0) line.value = moved;
      plotKind.value = "line";
    },
    release: () => (isDrawingLine.value = false),
    pan,
    zoom: (factor, at) => {
      if (viewport.value) sectionZoom.value = viewport.value.zoomed(factor, at);
    },
    tap: (at) => {
      if (view) point.value = pointAt(view, at);
    },
    hover: (at) => (hovered.value = at && view && pointAt(view, at)),
  };
  const placing = usePlacingGestures(viewport, pointAt);
  const gestures = useGestures(placing.isPlacing ? placing.over(usual) : usual);

  return (
    <section class="pane section-view" aria-label="Section">
      <PlaneControls />
      <PlacingPrompt />
      <div
        ref={ref}
        class="figure"
        role="application"
        aria-label="The section. Arrow keys move it, plus and minus zoom, and Enter selects its middle."
        {...gestures}
      >
        {view && picture && !isOutdated && <Image picture={picture} viewport={view} />}
        {tool.value === "whatIf" && <Shifted viewport={viewport} Image={Image} />}
        {view && (
          <svg aria-hidden="true">
            {picture && <ProfileBands picture={picture} viewport={view} />}
            {picture && <Lines picture={picture} viewport={view} />}
            {placing.isPlacing ? (
              <>
                {picture && !mapKey && <RegionLabels picture={picture} viewport={view} />}
                <PlacingLayer viewport={view} target={placing.target} circle={placing.circle} />
              </>
            ) : (
              <>
                <ProfileStrip viewport={view} />
                <Selection
                  viewport={view}
                  isNear={(at) => Math.abs(beforePlane(at)) <= partSize.value / 200}
                  showsCells={Boolean(mapKey)}
                >
                  {picture && !mapKey && <RegionLabels picture={picture} viewport={view} />}
                </Selection>
              </>
            )}
            {picture && mapKey && <DefectLabels mapKey={mapKey} frame={picture.frame} viewport={view} />}
            {mapKey ? (
              <MapLegend mapKey={mapKey} size={view.size} markingsAt={view.size[1] - 36} />
            ) : (
              <Legend picture={picture} width={view.size[0]} />
            )}
            {!placing.isPlacing && <ReadingsKey viewport={view} />}
            <ScaleBar viewport={view} />
          </svg>
        )}
        {error.value && <p class="trouble">{error.value.message}</p>}
        <ReadOut at={hovered} />
      </div>
      <PropertyControls />
      {canShowMap.value && <MapControls isInView={mapKey !== null} />}
      <div class="toolbar">
        <ShadingChoice />
        <button
          type="button"
          aria-pressed={isDrawingLine.value}
          disabled={placing.isPlacing}
          title="Then drag on the section"
          onClick={() => (isDrawingLine.value = !isDrawingLine.value)}
        >
          Draw line
        </button>
        <button type="button" onClick={() => (sectionZoom.value = FITTED)}>
          Fit
        </button>
        <SaveFigure figure={ref} name="section" />
      </div>
    </section>
  );
}
