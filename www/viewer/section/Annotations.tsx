/** The lines and words on a section. */

import { short } from "../../base/format.ts";
import { AXIS_NAMES, axisAlong, clamp, type Vec2 } from "../../base/space.ts";
import { useModel, useView } from "../../workspace/context.ts";
import { useViewer } from "../context.ts";
import { type Picture, sidesOf } from "../frames.ts";
import type { Viewport } from "../Viewport.ts";

const BAR_WIDTH = 160;
const LETTER_WIDTH = 7;
/** What the words beside the scale bar take of the width. */
const CAPTION_ROOM = 205;

/** Where a picture's top left corner is on the screen, and the size of its pixels there. */
export const placementOf = ({ frame }: Pick<Picture, "frame">, viewport: Viewport) => ({
  corner: viewport.toScreen(sidesOf(frame)[0]),
  pixel: frame.pixel * viewport.scale,
});

/** From a pixel of the picture to the screen. */
function placer(picture: Picture, viewport: Viewport) {
  const { corner, pixel } = placementOf(picture, viewport);
  return ([column, row]: Vec2): Vec2 => [corner[0] + (column + 0.5) * pixel, corner[1] + (row + 0.5) * pixel];
}

export function Lines({ picture, viewport }: { picture: Picture; viewport: Viewport }) {
  const place = placer(picture, viewport);
  const path = (lines: Vec2[][]) =>
    lines.map((line) => `M${line.map((point) => place(point).map((value) => value.toFixed(1))).join("L")}`).join("");
  return (
    <>
      <path class="contour" d={path(picture.contours.flatMap(({ lines }) => lines))} />
      <path class="region-outline" d={path(picture.outlines.flatMap(({ lines }) => lines))} />
    </>
  );
}

export function RegionLabels({ picture, viewport }: { picture: Picture; viewport: Viewport }) {
  const { model } = useModel();
  const [place, { pixel }] = [placer(picture, viewport), placementOf(picture, viewport)];
  return picture.labels.map(({ region, at, room }) => {
    const [x, y] = place(at);
    return (
      room * pixel > LETTER_WIDTH && (
        <text key={region} class="region-label" x={x} y={y}>
          {model.value.regions[region]?.name}
        </text>
      )
    );
  });
}

export function ScaleBar({ viewport: { scale, size, axes } }: { viewport: Viewport }) {
  const { unit } = useModel();
  const { plane } = useView();
  const longest = clamp(size[0] - CAPTION_ROOM, 30, 100);
  const decade = 10 ** Math.floor(Math.log10(longest / scale));
  const length = decade * ([5, 2].find((times) => times * decade * scale <= longest) ?? 1);
  const named = ([axes.right, axes.up, axes.normal] as const).map((direction) => {
    const axis = axisAlong(direction);
    return axis === undefined ? undefined : { name: AXIS_NAMES[axis], sign: direction[axis] };
  });
  const [right, up, normal] = named;
  const caption =
    right && up && normal
      ? `${normal.name} = ${short(plane.value.offset * normal.sign + 0)} ${unit.value} · ${right.name} ${right.sign > 0 ? "→" : "←"} ${up.name} ${up.sign > 0 ? "↑" : "↓"}`
      : `turn ${short(plane.value.turn)}°, tilt ${short(plane.value.tilt)}°, at ${short(plane.value.offset, 5)} ${unit.value}`;
  return (
    <g class="key" transform={`translate(14 ${size[1] - 14})`}>
      <path class="halo" d={`M0-5v5h${length * scale}v-5`} />
      <path class="rule" d={`M0-5v5h${length * scale}v-5`} />
      <text x={length * scale + 6} y="-2">
        {short(length)} {unit.value}
      </text>
      <text class="end" x={size[0] - 28} y="-2">
        {caption}
      </text>
    </g>
  );
}

function ColorBar({ title, range: [low, high] = [0, 100] }: { title: string; range?: Vec2 }) {
  const { model } = useModel();
  // A common power of ten keeps the ticks short.
  const power = 3 * Math.floor(Math.log10(Math.max(-low, high)) / 3);
  const exponent = high < 0.1 || power > 0 ? power : 0;
  const { ramp } = model.value;
  return (
    <>
      <linearGradient id="ramp">
        {ramp.map((color, index) => (
          <stop key={color} offset={index / (ramp.length - 1)} stop-color={color} />
        ))}
      </linearGradient>
      <rect y="-5" width={BAR_WIDTH} height="10" fill="url(#ramp)" />
      {[0, 20, 40, 60, 80, 100].map((tick) => (
        <text key={tick} class="middle" x={(BAR_WIDTH * tick) / 100} y="15">
          {short((low + ((high - low) * tick) / 100) / 10 ** exponent, 3)}
        </text>
      ))}
      <text x={BAR_WIDTH + 12}>{exponent === 0 ? title : `${title} × 1e${exponent}`}</text>
    </>
  );
}

/** Swatches in rows that fit a width. */
export function Swatches({ items, width }: { items: { name: string; color: string }[]; width: number }) {
  let [x, y] = [0, 0];
  return (
    <>
      {items.map(({ name, color }) => {
        const length = 26 + name.length * LETTER_WIDTH;
        if (x > 0 && x + length > width) [x, y] = [0, y + 16];
        x += length;
        return (
          <g key={name} transform={`translate(${x - length} ${y})`}>
            <rect class="sample" y="-5" width="10" height="10" rx="2" fill={color} />
            <text x="15">{name}</text>
          </g>
        );
      })}
    </>
  );
}

export function Legend({ picture, width }: { picture: Picture | undefined; width: number }) {
  const { components, model } = useModel();
  const { shownComponent, shownProperty } = useView();
  const { shownEquivalents } = useViewer();
  const flaws = picture?.has_undefined ? [{ name: "undefined (striped)", color: "#ff00aa" }] : [];
  if (model.value.regions.some(({ profile }) => profile)) flaws.push({ name: "profile band", color: "#c9cfd6" });
  const [component, property] = [shownComponent.value, shownProperty.value];
  const shown = component ?? property;
  return (
    <g class="key" transform="translate(14 16)">
      {component && <ColorBar title={`${component.name}, % by ${model.value.basis}`} />}
      {property && picture?.range && (
        <ColorBar
          title={[`${property.case} ${property.name}`, property.unit].filter(Boolean).join(", ")}
          range={picture.range}
        />
      )}
      <g transform={`translate(0 ${shown ? 32 : 0})`}>
        <Swatches
          items={[
            ...(shown ? [] : [...components.value.slice(0, model.value.materials.length), ...shownEquivalents.value]),
            ...flaws,
          ]}
          width={width - 28}
        />
      </g>
    </g>
  );
}
