/** The one selection that drives every view: the plane, the point, the line and what is shown. */

import { batch, computed } from "@preact/signals";
import type { ModelSummary, Shading } from "../engine/engine.ts";
import { hasFields, isList, isNumber, isOneOf, isPositive, kept } from "./kept.ts";
import { components, model, partSize } from "./model.ts";
import { MIXING_RULES, PROPERTY_CASES } from "./properties.ts";
import { add, axesOf, centreOf, dot, extent, type Facing, roundTo, type Vec2, type Vec3, withAxis } from "./space.ts";

export interface Plane extends Facing {
  /** The product of the normal with any point of the plane. */
  offset: number;
}

export interface Zoom {
  /** At 1 the whole part fits. */
  zoom: number;
  /** How far the middle of the view is to the right of the part's, and above it. */
  pan: Vec2;
}

export type RegionStyle = "shown" | "clear" | "hidden";

export const ACROSS: Record<"x" | "y" | "z", Facing> = {
  x: { turn: 90, tilt: 0 },
  y: { turn: 0, tilt: 0 },
  z: { turn: 0, tilt: 90 },
};
export const FITTED: Zoom = { zoom: 1, pan: [0, 0] };
export const CORNER_VIEW: Facing = { turn: 32, tilt: 24 };

const isPoint = isList(isNumber, 3);
const FACING_FIELDS = { turn: isNumber, tilt: isNumber };
const ZOOM_FIELDS = { zoom: isPositive, pan: isList(isNumber, 2) };

/** The broader of the two planes that hold the gradient's direction. */
function firstPlane({ focus, bounds }: ModelSummary): Plane {
  const candidates = [ACROSS.y, ACROSS.z, ACROSS.x].filter((facing) => axesOf(facing).normal[focus.axis] === 0);
  const depth = (facing: Facing) => extent(bounds, axesOf(facing).normal);
  const facing = candidates.reduce((best, other) => (depth(other) < 0.8 * depth(best) ? other : best));
  return { ...facing, offset: dot(axesOf(facing).normal, focus.point) };
}

function firstLine({ focus: { point, axis }, bounds: [low, high] }: ModelSummary): [Vec3, Vec3] {
  return [withAxis(point, axis, low[axis] ?? 0), withAxis(point, axis, high[axis] ?? 0)];
}

export const plane = kept("plane", firstPlane, hasFields({ ...FACING_FIELDS, offset: isNumber }));
export const point = kept<Vec3>("point", ({ focus }) => focus.point, isPoint);
export const line = kept("line", firstLine, isList(isPoint, 2));
export const isCut = kept("cut", () => true, isOneOf(true, false));
export const camera = kept<Facing & Zoom>(
  "camera",
  () => ({ ...CORNER_VIEW, ...FITTED }),
  hasFields({ ...FACING_FIELDS, ...ZOOM_FIELDS }),
);
export const sectionZoom = kept("section", () => FITTED, hasFields(ZOOM_FIELDS));
export const plotKind = kept<"line" | "surface">("plot", () => "line", isOneOf("line", "surface"));
export const regionStyles = kept<RegionStyle[]>(
  "regions",
  ({ regions }) => regions.map(() => "shown"),
  (saved, { regions }) => isList(isOneOf("shown", "clear", "hidden"), regions.length)(saved),
);
export const shading = kept<Shading>(
  "shading",
  () => ({ kind: "mixed" }),
  (saved, { materials, properties }) =>
    hasFields({
      kind: isOneOf("property"),
      property: isOneOf(...properties.keys()),
      rule: isOneOf(...Object.keys(MIXING_RULES)),
      matrix: isOneOf(null, ...materials.keys()),
      case: isOneOf(...Object.keys(PROPERTY_CASES)),
    })(saved) ||
    hasFields({ kind: isOneOf("mixed") })(saved) ||
    hasFields({ kind: isOneOf("fraction"), component: isOneOf(...materials.keys(), materials.length) })(saved),
);

export const planeAxes = computed(() => axesOf(plane.value));
export const hiddenRegions = computed(() =>
  regionStyles.value.flatMap((style, index) => (style === "hidden" ? [index] : [])),
);

/** The component that the section shows alone, if it does. */
export const shownComponent = computed(() =>
  shading.value.kind === "fraction" ? components.value[shading.value.component] : undefined,
);

/** The property that the section shows, if it does. */
export const shownProperty = computed(() => {
  const shown = shading.value;
  if (shown.kind !== "property") return undefined;
  const property = model.value.properties[shown.property];
  return property && { ...shown, ...property };
});

/** How far a point is in front of the plane. */
export const beforePlane = (at: Vec3) => dot(at, planeAxes.value.normal) - plane.value.offset;

/** The point of the plane that is nearest to the middle of the part. */
export const planeCentre = computed(() => {
  const centre = centreOf(model.value.bounds);
  return add(centre, planeAxes.value.normal, -beforePlane(centre));
});

/** Turns the plane about the selected point. */
export function facePlane({ turn, tilt }: Facing): void {
  batch(() => {
    plane.value = { turn, tilt, offset: dot(axesOf({ turn, tilt }).normal, point.value) };
    sectionZoom.value = FITTED;
  });
}

export function slidePlane(offset: number): void {
  plane.value = { ...plane.value, offset: roundTo(offset, partSize.value / 500) };
}

/** Selects a point, and brings the plane to it. */
export function goTo(at: Vec3): void {
  batch(() => {
    point.value = at;
    if (beforePlane(at) !== 0) plane.value = { ...plane.value, offset: dot(planeAxes.value.normal, at) };
  });
}
