/** The one selection that drives every view: the plane, the point, the line and what is shown. */

import { batch, computed } from "@preact/signals";
import { MIXING_RULES, PROPERTY_CASES } from "../base/properties.ts";
import {
  add,
  axesOf,
  centreOf,
  dot,
  extent,
  type Facing,
  roundTo,
  type Vec2,
  type Vec3,
  withAxis,
} from "../base/space.ts";
import type { Frame, ModelSummary, Shading } from "../engine/engine.ts";
import type { ModelStore } from "./model.ts";
import { hasFields, isList, isNumber, isOneOf, isPositive, type SavedView } from "./saved-view.ts";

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

export type ViewStore = ReturnType<typeof createViewStore>;

export function createViewStore({ savedField }: SavedView, { components, model, partSize }: ModelStore) {
  const plane = savedField("plane", firstPlane, hasFields({ ...FACING_FIELDS, offset: isNumber }));
  const point = savedField<Vec3>("point", ({ focus }) => focus.point, isPoint);
  const line = savedField("line", firstLine, isList(isPoint, 2));
  const isCut = savedField("cut", () => true, isOneOf(true, false));
  const camera = savedField<Facing & Zoom>(
    "camera",
    () => ({ ...CORNER_VIEW, ...FITTED }),
    hasFields({ ...FACING_FIELDS, ...ZOOM_FIELDS }),
  );
  const sectionZoom = savedField("section", () => FITTED, hasFields(ZOOM_FIELDS));
  const plotKind = savedField<"line" | "surface">("plot", () => "line", isOneOf("line", "surface"));
  const regionStyles = savedField<RegionStyle[]>(
    "regions",
    ({ regions }) => regions.map(() => "shown"),
    (saved, { regions }) => isList(isOneOf("shown", "clear", "hidden"), regions.length)(saved),
  );
  const shading = savedField<Shading>(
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

  const planeAxes = computed(() => axesOf(plane.value));
  const hiddenRegions = computed(() =>
    regionStyles.value.flatMap((style, index) => (style === "hidden" ? [index] : [])),
  );

  /** The component that the section shows alone, if it does. */
  const shownComponent = computed(() =>
    shading.value.kind === "fraction" ? components.value[shading.value.component] : undefined,
  );

  /** The property that the section shows, if it does. */
  const shownProperty = computed(() => {
    const shown = shading.value;
    if (shown.kind !== "property") return undefined;
    const property = model.value.properties[shown.property];
    return property && { ...shown, ...property };
  });

  /** How far a point is in front of the plane. */
  const beforePlane = (at: Vec3) => dot(at, planeAxes.value.normal) - plane.value.offset;

  /** The point of the plane that is nearest to the middle of the part. */
  const planeCentre = computed(() => {
    const centre = centreOf(model.value.bounds);
    return add(centre, planeAxes.value.normal, -beforePlane(centre));
  });

  /** Turns the plane about the selected point. */
  function facePlane({ turn, tilt }: Facing): void {
    batch(() => {
      plane.value = { turn, tilt, offset: dot(axesOf({ turn, tilt }).normal, point.value) };
      sectionZoom.value = FITTED;
    });
  }

  function slidePlane(offset: number): void {
    plane.value = { ...plane.value, offset: roundTo(offset, partSize.value / 500) };
  }

  /** Selects a point, and brings the plane to it. */
  function goTo(at: Vec3): void {
    batch(() => {
      point.value = at;
      if (beforePlane(at) !== 0) plane.value = { ...plane.value, offset: dot(planeAxes.value.normal, at) };
    });
  }

  /** A frame on the plane that covers the whole part, with this number of pixels along its longer side. */
  function wholeFrame(pixels: number): Frame {
    const { right, up } = planeAxes.value;
    const [across, down] = [extent(model.value.bounds, right), extent(model.value.bounds, up)];
    const pixel = Math.max(across, down) / pixels;
    const count = (length: number) => Math.max(Math.ceil(length / pixel - 1e-6), 2);
    return { centre: planeCentre.value, right, up, pixel, width: count(across), height: count(down) };
  }

  return {
    plane,
    point,
    line,
    isCut,
    camera,
    sectionZoom,
    plotKind,
    regionStyles,
    shading,
    planeAxes,
    hiddenRegions,
    shownComponent,
    shownProperty,
    beforePlane,
    planeCentre,
    facePlane,
    slidePlane,
    goTo,
    wholeFrame,
  };
}
