/** What a pointer does on the section while data are placed on it. */

import { type ReadonlySignal, useSignal } from "@preact/signals";
import { useRef } from "preact/hooks";
import { AXES, add, distance, dot, roundTo, scale, subtract, unit, type Vec2, type Vec3 } from "../../base/space.ts";
import type { ReadOptions } from "../../engine/engine.ts";
import { useInspection } from "../../inspection/context.ts";
import type { Drag, Gestures } from "../../widgets/gestures.ts";
import { useActivity, useEngine, useQuery, useView } from "../../workspace/context.ts";
import type { Viewport } from "../Viewport.ts";

/** In pixels. A finger hides what it points at, and so gets more. */
const reach = () => (matchMedia("(pointer: coarse)").matches ? 22 : 12);
/** A turn that comes within this many degrees of a right angle is one. */
const SQUARE = 2;

export interface Target {
  at: Vec3;
  kind: "corner" | "measured length" | "edge" | undefined;
}

/** `pointAt` gives the point of the section under a pixel. */
export function usePlacingGestures(
  viewport: ReadonlySignal<Viewport | undefined>,
  pointAt: (viewport: Viewport, at: Vec2) => Vec3,
) {
  const { session } = useEngine();
  const { busyWith } = useActivity();
  const { beforePlane } = useView();
  const { placing } = useInspection();
  const { apply, awaited, chosen, dragged, drawn, footprint, pairs, placement, pose } = placing;
  const hovered = useSignal<Vec2 | undefined>(undefined);
  const lastDrag = useRef<Drag | undefined>(undefined);

  /** The circle on which the awaited position must lie if the one that has its place is right. */
  function circle(): { centre: Vec3; radius: number } | undefined {
    const [first, second] = pairs.value;
    const own = awaited.value;
    const data = footprint.value;
    if (!first || second || !own || !data) return undefined;
    const lengths = AXES.slice(0, data.is_flat ? 2 : 3).map((axis) => (own[axis] - first.own[axis]) * data.unit[axis]);
    const squared = Math.hypot(...lengths) ** 2 - beforePlane(first.place) ** 2;
    return squared > 0 ? { centre: first.place, radius: Math.sqrt(squared) } : undefined;
  }

  /** The circle's nearest point, or one that is straight above, below or beside its centre. */
  function onCircle(view: Viewport, point: Vec3): Vec3 | undefined {
    const guide = circle();
    if (!guide) return undefined;
    const { right, up, normal } = view.axes;
    const centre = add(guide.centre, normal, -beforePlane(guide.centre));
    const directions = [right, scale(right, -1), up, scale(up, -1), unit(subtract(point, centre)) ?? right];
    const candidates = directions.map((direction) => add(centre, direction, guide.radius));
    return candidates.find((candidate) => distance(candidate, point) * view.scale <= reach());
  }

  async function targetAt(view: Viewport, at: Vec2): Promise<Target> {
    const point = pointAt(view, at);
    const { right, up } = view.axes;
    const snap = await session.snap({ centre: point, right, up, pixel: reach() / view.scale, width: 1, height: 1 });
    if (snap?.is_corner) return { at: snap.at, kind: "corner" };
    const measured = onCircle(view, point);
    if (measured) return { at: measured, kind: "measured length" };
    return snap ? { at: snap.at, kind: "edge" } : { at: point, kind: undefined };
  }

  const target = useQuery(
    () => (awaited.value && viewport.value && hovered.value ? { view: viewport.value, at: hovered.value } : undefined),
    ({ view, at }) => targetAt(view, at),
  ).answer;

  /** The reading or the corner that is near a pixel, or else the point of a map that is under it. */
  function positionAt(view: Viewport, at: Vec2): Vec3 | undefined {
    const data = footprint.value;
    if (!data) return undefined;
    const gaps = drawn.value.map((point) => view.toScreen(point)).map(([x, y]) => Math.hypot(x - at[0], y - at[1]));
    const least = Math.min(...gaps);
    if (least <= reach()) return data.points[gaps.indexOf(least)];
    const [low, , high] = data.points;
    if (data.shape !== "rectangle" || !pose.value || !low || !high) return undefined;
    const { origin, axes } = pose.value;
    const coordinate = (axis: 0 | 1) =>
      roundTo(dot(subtract(view.toPart(at), origin), axes[axis]) / data.unit[axis], 1 / view.scale / data.unit[axis]);
    const own: Vec3 = [coordinate(0), coordinate(1), 0];
    return AXES.every((axis) => low[axis] <= own[axis] && own[axis] <= high[axis]) ? own : undefined;
  }

  function tap(at: Vec2): void {
    const view = viewport.value;
    if (!view) return;
    if (awaited.value) void busyWith(async () => placing.pairAwaited((await targetAt(view, at)).at));
    else chosen.value = positionAt(view, at) ?? null;
  }

  /** From where the data were when the drag began. With a `place`, the point that is held goes exactly there. */
  function changeOf(view: Viewport, { from, to, handle }: Drag, place?: Vec3): ReadOptions | undefined {
    dragged.value = undefined;
    if (handle === "turn") {
      const bearing = (at: Vec2) => placing.angleOf(subtract(view.toPart(at), placing.pivot.value));
      const degrees = placing.angle.value + bearing(to) - bearing(from);
      const square = 90 * Math.round(degrees / 90);
      return placing.turnedTo(Math.abs(degrees - square) <= SQUARE ? square : roundTo(degrees, 0.1));
    }
    const held = drawn.value[Number(handle)];
    const length = (pixels: number) => roundTo(pixels / view.scale, 1 / view.scale);
    const byHand = add(scale(view.axes.right, length(to[0] - from[0])), view.axes.up, length(from[1] - to[1]));
    const step = place && held ? subtract(place, held) : byHand;
    const now = placement.value;
    if (now.kind !== "even" || !held) return placing.movedBy(step);
    const end = handle === "0" ? "from" : "to";
    return { placement: { ...now, [end]: add(now[end], step) } };
  }

  async function release(view: Viewport, drag: Drag): Promise<void> {
    const held = drawn.value[Number(drag.handle)];
    const snapped = held && (await targetAt(view, view.toScreen(held)));
    apply(changeOf(view, drag, snapped?.kind && snapped.at), { keepsPivot: drag.handle === "turn" });
  }

  /** In place of the section's own, which still pan and zoom. */
  const over = (usual: Gestures): Gestures => ({
    ...usual,
    drag(drag) {
      const view = viewport.value;
      if (!view || !drag.handle) return usual.pan?.(drag.step);
      lastDrag.current = drag;
      hovered.value = undefined;
      dragged.value = changeOf(view, drag);
    },
    release() {
      const view = viewport.value;
      const drag = lastDrag.current;
      lastDrag.current = undefined;
      if (view && drag) void busyWith(() => release(view, drag));
    },
    tap,
    tapHandle: tap,
    hover(at) {
      hovered.value = at;
      usual.hover?.(at);
    },
  });

  return { isPlacing: Boolean(placing.subject.value), over, target, circle };
}
