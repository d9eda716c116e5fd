/** The data that are being placed, over the section: readings, or the outline and the picture of a map or a volume. */

import type { ReadonlySignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { pointText } from "../../base/format.ts";
import type { Vec2, Vec3 } from "../../base/space.ts";
import type { Thumbnail } from "../../engine/engine.ts";
import { useInspection } from "../../inspection/context.ts";
import { placeOf } from "../../inspection/placing/pose.ts";
import { useModel, useView } from "../../workspace/context.ts";
import type { Viewport } from "../Viewport.ts";
import type { Target } from "./placing-gestures.ts";

/** In pixels: how far the handle for turning stands from the data. */
const TURN_ARM = 34;

function addressOf({ width, height, shades }: Thumbnail): string {
  const image = new ImageData(width, height);
  for (const [index, shade] of shades.entries())
    image.data.fill(shade, 4 * index, 4 * index + 3)[4 * index + 3] = shade && 255;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas.toDataURL();
}

/** `corners` go anticlockwise from the lower left, and a box has a second layer of them. */
function Outline({ corners, picture }: { corners: Vec2[]; picture: Thumbnail | null | undefined }) {
  const address = useMemo(() => picture && addressOf(picture), [picture]);
  const [lowerLeft, , upperRight, upperLeft] = corners;
  if (!lowerLeft || !upperRight || !upperLeft) return null;
  const side = (to: Vec2) => [to[0] - upperLeft[0], to[1] - upperLeft[1]];
  const ring = (start: number) => (corners[start] ? `M${corners.slice(start, start + 4).join("L")}Z` : "");
  const edges =
    ring(0) +
    ring(4) +
    corners
      .slice(4)
      .map((top, index) => `M${top}L${corners[index]}`)
      .join("");
  return (
    <g data-handle="all">
      {address && (
        <image
          href={address}
          width="1"
          height="1"
          preserveAspectRatio="none"
          transform={`matrix(${[...side(upperRight), ...side(lowerLeft), ...upperLeft]})`}
        />
      )}
      <path class="halo" d={edges} />
      <path class="data-outline" d={edges} />
    </g>
  );
}

function Readings({ points }: { points: Vec2[] }) {
  const path = `M${points.join("L")}`;
  const dots = points.map((point) => `M${point}h0`).join("");
  return (
    <g data-handle="all">
      <path class="grip" d={path} />
      <path class="data-path" d={path} />
      <path class="dot-rims" d={dots} />
      <path class="dots" d={dots} />
    </g>
  );
}

/** It stands beyond the point that is farthest from the pivot. */
function TurnHandle({ points, pivot }: { points: Vec2[]; pivot: Vec2 }) {
  const gap = ([x, y]: Vec2) => Math.hypot(x - pivot[0], y - pivot[1]);
  // Of two that are as far, it keeps to the later, so that it does not jump between them.
  const far = points.reduce((best, point) => (gap(point) > gap(best) - 0.01 ? point : best), pivot);
  if (gap(far) < 1e-3) return null;
  const stretch = 1 + TURN_ARM / gap(far);
  const at = [pivot[0] + (far[0] - pivot[0]) * stretch, pivot[1] + (far[1] - pivot[1]) * stretch];
  return (
    <>
      <path class="turn-arm" d={`M${far}L${at}`} />
      <g class="turn-handle" data-handle="turn" transform={`translate(${at})`}>
        <circle class="reach" r="16" />
        <circle r="9" />
        <path d="M3.6-2.6A4.4 4.4 0 1 0 4.3 1M4-6v3.8h-3.8" />
      </g>
    </>
  );
}

function TargetMark({ target, viewport }: { target: Target; viewport: Viewport }) {
  const { unit } = useModel();
  const [x, y] = viewport.toScreen(target.at);
  const shape = target.kind === "corner" ? "M-6-6h12v12h-12Z" : target.kind ? "M0-7l7 7-7 7-7-7Z" : "";
  const isOnLeft = x > viewport.size[0] - 230;
  return (
    <g class="target" transform={`translate(${x} ${y})`}>
      <path class="halo" d={shape} />
      <path class="cursor" d={shape} />
      <text class={isOnLeft ? "end" : undefined} x={isOnLeft ? -14 : 14} y="-14">
        {pointText(target.at, 6)} {unit.value}
        {target.kind && ` · ${target.kind}`}
      </text>
    </g>
  );
}

interface Props {
  viewport: Viewport;
  target: ReadonlySignal<Target | undefined>;
  circle(): { centre: Vec3; radius: number } | undefined;
}

export function PlacingLayer({ viewport, target, circle }: Props) {
  const { partSize } = useModel();
  const { beforePlane } = useView();
  const { awaited, dragged, drawn, footprint, isPlaced, isTurnable, pairs, pivot, pose } = useInspection().placing;
  const data = footprint.value;
  const points = drawn.value.map((point) => viewport.toScreen(point));
  if (points.length === 0) return null;
  const hasOutline = data?.shape === "rectangle" || data?.shape === "box";
  const depths = drawn.value.map(beforePlane);
  const isOffPlane = Math.max(Math.min(...depths), -Math.max(...depths)) > partSize.value / 200;
  const onScreen = (own: Vec3) => data && pose.value && viewport.toScreen(placeOf(pose.value, data, own));
  const handles = hasOutline ? [0, 1, 2, 3] : [...new Set([0, points.length - 1])];
  const guide = circle();
  const next = awaited.value && onScreen(awaited.value);
  return (
    <g class={`placing${isPlaced.value ? "" : " unplaced"}${isOffPlane ? " off-plane" : ""}`}>
      {guide && (
        <g transform={`translate(${viewport.toScreen(guide.centre)})`}>
          <circle class="halo" r={guide.radius * viewport.scale} />
          <circle class="probe-line" r={guide.radius * viewport.scale} />
        </g>
      )}
      <g class="data">
        {hasOutline ? <Outline corners={points} picture={data.picture} /> : <Readings points={points} />}
        {isTurnable.value && pairs.value.length < 3 && (
          <TurnHandle points={points} pivot={viewport.toScreen(pivot.value)} />
        )}
        {handles.map((index) => (
          <g key={index} class="data-end" data-handle={index} transform={`translate(${points[index]})`}>
            <circle class="reach" r="14" />
            <circle r={index === 0 ? 5.5 : 4.5} class={index === 0 ? "first" : undefined} />
            {!hasOutline && (
              <text x="-14" class="end">
                {data?.numbers[index] ?? (index === 0 ? "first" : "last")}
              </text>
            )}
          </g>
        ))}
      </g>
      {pairs.value.map(({ own, place }, index) => {
        const at = viewport.toScreen(place);
        return (
          <g key={index} class="mark">
            <path class="residual" d={`M${at}L${onScreen(own) ?? at}`} />
            <g transform={`translate(${at})`}>
              <path class="halo" d="M-9 0h18M0-9v18" />
              <path class="cursor" d="M-9 0h18M0-9v18" />
              <rect x="8" y="-23" width="15" height="15" rx="3" />
              <text x="15.5" y="-15.5">
                {index + 1}
              </text>
            </g>
          </g>
        );
      })}
      {next && <circle class="awaited" r="10" transform={`translate(${next})`} />}
      {target.value && !dragged.value && <TargetMark target={target.value} viewport={viewport} />}
      <path class="aim" d="M-14 0h28M0-14v28" transform={`translate(${viewport.toScreen(viewport.centre)})`} />
    </g>
  );
}

/** What to do next. */
export function PlacingPrompt() {
  const { awaited, drawn, footprint, isAstray, isPlaced, nameOf, pairs, placement } = useInspection().placing;
  if (drawn.value.length === 0) return null;
  const name = awaited.value && (nameOf(awaited.value) ?? "point that you chose");
  const isTable = Boolean(footprint.value?.numbers.length);
  const byHand =
    placement.value.kind === "even"
      ? "Drag the readings, or either end of them."
      : footprint.value &&
        `Drag or turn the data, or select ${isTable ? "a reading" : "a point of them"} to say where it is.`;
  const rest = isAstray.value ? "The data miss the part. Check their unit, or press Start again." : byHand;
  if (!name && !rest) return null;
  return (
    <p class="placing-prompt" role="status" aria-label="What to do">
      {name ? (
        <>
          {!isPlaced.value && "Not placed yet. "}Select where {name.startsWith("reading") ? "" : "the "}
          <b>{name}</b> is on the part{isPlaced.value ? "" : ", or drag the data there"}.
          {pairs.value.length === 1 && " The circle is its measured distance."}
        </>
      ) : (
        rest
      )}
    </p>
  );
}
