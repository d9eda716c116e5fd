/** What the section shows of the inspection's maps, and how it comes to them. */

import { batch, computed, effect, type ReadonlySignal, signal, untracked } from "@preact/signals";
import { add, axesOf, distance, dot, type Vec3 } from "../../base/space.ts";
import type { Defect, Judged, MapShading, MapView, Quantity } from "../../engine/engine.ts";
import { hasFields, isNumber, isOneOf } from "../../workspace/saved-view.ts";
import { FITTED } from "../../workspace/view.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { facingOf, lineAcross, planeThrough, zoomAround } from "./framing.ts";

export const QUANTITIES: Record<Quantity, string> = {
  measured: "Measured",
  nominal: "Nominal",
  deviation: "Deviation",
  used: "Used",
};

/** A defect is shown with so many of its own widths around it, to each side. */
const SURROUNDINGS = 3;

const identityOf = ({ origin, normal, is_flat }: MapView) => String([origin, is_flat && normal]);

interface Dependencies {
  /** The latest verdicts, which may be outdated. */
  latest: ReadonlySignal<Judged | undefined>;
  judged: ReadonlySignal<Judged | undefined>;
  /** Changes when another inspection is opened. */
  openKey: ReadonlySignal<string | undefined>;
}

export function createMapViewStore(workspace: Workspace, { latest, judged, openKey }: Dependencies) {
  const { savedField } = workspace.savedView;
  const { model, partSize } = workspace.models;
  const { beforePlane, line, plane, planeAxes, point, sectionZoom } = workspace.view;

  /** `null` until a map has been shown, and "off" once the user has chosen to see something else. */
  const mapChoice = savedField<MapShading | "off" | null>(
    "map",
    () => null,
    (saved, { materials }) =>
      saved === "off" ||
      hasFields({
        quantity: isOneOf(...Object.keys(QUANTITIES)),
        component: isOneOf(...materials.keys(), materials.length),
      })(saved),
    { isMeasurement: true },
  );
  /** Across which a profile is averaged. */
  const profileWidth = savedField(
    "width",
    () => 0,
    (saved) => isNumber(saved) && Number(saved) >= 0,
  );
  /** The reading that is its worst cell, which outlasts a change in the order of the defects. */
  const selectedDefect = signal<number | undefined>(undefined);

  /** They stay while the readings are judged again, so that the controls do not jump. */
  const maps = computed(() => latest.value?.maps ?? []);
  const mappedComponents = computed(() => [...new Set(maps.value.flatMap((map) => map.components))]);

  /** What is chosen, if there is a map to show. A component that none measures gives way to one that is measured. */
  const mapShading = computed((): MapShading | undefined => {
    const [first] = maps.value;
    const chosen = mapChoice.value;
    if (!first || !chosen || chosen === "off") return undefined;
    const isMapped = mappedComponents.value.includes(chosen.component);
    return isMapped ? chosen : { ...chosen, component: first.shading.component };
  });

  const isOnPlane = (at: Vec3) => Math.abs(beforePlane(at)) <= partSize.value / 200;

  function showMap({ normal, corners, shading }: MapView): void {
    batch(() => {
      plane.value = planeThrough(corners[0], facingOf(normal, plane.value));
      sectionZoom.value = zoomAround(corners, planeAxes.value, model.value.bounds);
      if (sectionZoom.value !== FITTED || !line.value.every(isOnPlane))
        line.value = lineAcross(corners, planeAxes.value, line.value);
      mapChoice.value = shading;
    });
  }

  /** A defect in a volume is cut as the section lies. One on a flat map is seen on that map's plane. */
  function showDefect({ at, area, volume, worst }: Defect): void {
    const depth = ({ origin, normal }: MapView) => Math.abs(dot(add(at, origin, -1), normal));
    const apart = (map: MapView) => (map.is_flat ? 1e3 * depth(map) : 0) + distance(at, map.corners[0]);
    const alike = maps.value.filter((map) => map.is_flat === (volume == null));
    const [map] = alike.toSorted((a, b) => apart(a) - apart(b));
    if (!map) return;
    const facing = map.is_flat ? facingOf(map.normal, plane.value) : plane.value;
    const axes = axesOf(facing);
    const reach = SURROUNDINGS * Math.max(volume == null ? Math.sqrt(area) : Math.cbrt(volume), 2 * map.cell);
    const around = [-reach, reach].map((by) => add(add(at, axes.right, by), axes.up, by));
    batch(() => {
      plane.value = planeThrough(at, facing);
      point.value = at.map((value) => Number(value.toPrecision(9))) as Vec3;
      sectionZoom.value = zoomAround(around, axes, model.value.bounds);
      selectedDefect.value = worst;
      if (!mapShading.value) mapChoice.value = map.shading;
    });
  }

  // The section goes to a map that is new or has been moved. The view that an inspection was opened with stays.
  let seen: { key: string | undefined; identities: string[] } | undefined;
  const dispose = effect(() => {
    const present = judged.value?.maps;
    if (!present) return;
    untracked(() => {
      const earlier = seen?.key === openKey.value ? seen?.identities : undefined;
      const isNew = (map: MapView) => (earlier ? !earlier.includes(identityOf(map)) : mapChoice.value === null);
      const arrived = present.findLast(isNew);
      if (!earlier) selectedDefect.value = undefined;
      seen = { key: openKey.value, identities: present.map(identityOf) };
      if (arrived) showMap(arrived);
    });
  });

  return {
    maps,
    mappedComponents,
    mapChoice,
    mapShading,
    profileWidth,
    selectedDefect,
    isOnPlane,
    showMap,
    showDefect,
    dispose,
  };
}
