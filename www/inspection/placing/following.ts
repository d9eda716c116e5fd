/** Brings the section and the plot to the data that are being placed. */

import type { ReadonlySignal } from "@preact/signals";
import { AXES, add, type Bounds, clamp, distance, dot, extent, subtract, unit, type Vec3 } from "../../base/space.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { boundsOf, middleOf, tidy, traverseDirection } from "./pose.ts";

export function createFollowing({ view, models: { model, partSize } }: Workspace, drawn: ReadonlySignal<Vec3[]>) {
  /** Brings the section to the data, if they lie in a plane beside it. */
  function bringPlane(): void {
    const offsets = drawn.value.map((point) => dot(point, view.planeAxes.value.normal));
    const middle = (Math.min(...offsets) + Math.max(...offsets)) / 2;
    const isNear = (offset: number, other: number) => Math.abs(offset - other) <= partSize.value / 200;
    if (
      offsets.length > 1 &&
      offsets.every((offset) => isNear(offset, middle)) &&
      !isNear(middle, view.plane.value.offset)
    )
      view.plane.value = { ...view.plane.value, offset: middle };
  }

  /** Puts the plotted line through a traverse, from one side of the part to the other, unless it is there already. */
  function plotTraverse(): void {
    const points = drawn.value;
    const along = traverseDirection(points);
    const [first] = points;
    if (!along || !first || points.length < 3) return;
    const [from, to] = view.line.value;
    const own = unit(subtract(to, from)) ?? along;
    const isOnLine = (point: Vec3) => {
      const reach = dot(subtract(point, from), own);
      return (
        reach >= 0 && reach <= distance(from, to) && distance(add(from, own, reach), point) <= partSize.value / 400
      );
    };
    if (points.every(isOnLine)) return;
    const reaches = points.map((point) => dot(subtract(point, first), along));
    // Along each axis, how far the line runs before it leaves the part's box.
    const exits = AXES.filter((axis) => Math.abs(along[axis]) > 1e-6).map((axis) =>
      model.value.bounds.map((corner) => (corner[axis] - first[axis]) / along[axis]),
    );
    const start = Math.min(Math.max(...exits.map((both) => Math.min(...both))), ...reaches);
    const end = Math.max(Math.min(...exits.map((both) => Math.max(...both))), ...reaches);
    const at = (reach: number) => tidy(add(first, along, reach), 10);
    view.line.value = [at(start), at(end)];
    bringPlane();
  }

  function zoomToData(): void {
    const { right, up } = view.planeAxes.value;
    const sizeIn = (bounds: Bounds) => Math.max(extent(bounds, right), extent(bounds, up));
    const size = sizeIn(boundsOf(drawn.value));
    bringPlane();
    const offset = subtract(middleOf(drawn.value), view.planeCentre.value);
    const zoom = size > 0 ? (0.6 * sizeIn(model.value.bounds)) / size : 1;
    view.sectionZoom.value = { zoom: clamp(zoom, 0.1, 1e4), pan: [dot(offset, right), dot(offset, up)] };
  }

  return { plotTraverse, zoomToData };
}
