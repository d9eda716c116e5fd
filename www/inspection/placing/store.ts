/** The data that are being placed on the section. Every move ends as a change of their options, which the engine judges. */

import { batch, computed, signal } from "@preact/signals";
import { AXES, add, cross, distance, dot, mix, scale, subtract, type Vec3 } from "../../base/space.ts";
import type { Footprint, ImportReport, PlacementMark, Pose, ReadOptions } from "../../engine/engine.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { createFollowing } from "./following.ts";
import {
  boundsOf,
  broughtTo,
  canTurn,
  farthestFrom,
  middleOf,
  mirrored,
  moved,
  optionsOf,
  placeOf,
  poseOf,
  tidy,
  traverseDirection,
  turned,
} from "./pose.ts";

/** What a dialog is placing. Its report may be of earlier options. */
export interface Subject {
  options: ReadOptions;
  report: ImportReport | undefined;
  onChange(change: ReadOptions): void;
}

/** A position in the file, and the same place on the part. */
export interface Pair {
  own: Vec3;
  place: Vec3;
}

const ORIGIN: Vec3 = [0, 0, 0];
const CORNERS = ["lower left", "lower right", "upper right", "upper left"];

export type PlacingStore = ReturnType<typeof createPlacingStore>;

export function createPlacingStore(workspace: Workspace) {
  const { view } = workspace;
  const { model, partSize } = workspace.models;
  const subject = signal<Subject | undefined>(undefined);
  /** The change that a drag has come to. It is made when the drag ends, since reading a map again can take seconds. */
  const dragged = signal<ReadOptions | undefined>(undefined);
  /** The one position that has its place, until a second makes marks of both. Turns go about it. */
  const pinned = signal<Vec3 | undefined>(undefined);
  /** The position that the user has chosen to place next, or `null` if they have declined the one that is suggested. */
  const chosen = signal<Vec3 | null | undefined>(undefined);

  const footprint = computed(() => subject.value?.report?.footprint ?? undefined);
  const options = computed((): ReadOptions => ({ ...subject.value?.options, ...dragged.value }));
  const placement = computed(() => options.value.placement ?? { kind: "coordinates" as const });

  /** A stage's coordinates mostly miss the part altogether, and then there would be nothing to take hold of. */
  function missPart(points: Vec3[]): boolean {
    const [low, high] = boundsOf(points);
    const [partLow, partHigh] = model.value.bounds;
    const slack = partSize.value / 100;
    return AXES.some((axis) => low[axis] > partHigh[axis] + slack || high[axis] < partLow[axis] - slack);
  }

  const givenPose = computed(() => {
    const data = footprint.value;
    if (!data) return undefined;
    const { kind } = placement.value;
    if (kind === "marks") return subject.value?.report?.pose ?? undefined;
    const pose = poseOf(options.value, data);
    const isUnplaced = kind === "coordinates" && !options.value.offset;
    if (!pose || !isUnplaced) return pose;
    return data.has_z && !missPart(data.points.map((own) => placeOf(pose, data, own))) ? pose : undefined;
  });

  /** In the middle of the section. A traverse lies along the plotted line, which starts along the gradient. */
  function restingPose(data: Footprint): Pose {
    const { right, up, normal } = view.planeAxes.value;
    const upright: Pose = {
      origin: ORIGIN,
      axes: [right, data.shape === "distances" ? ORIGIN : up, data.shape === "box" ? normal : ORIGIN],
    };
    const unturned = poseOf({ flip: options.value.flip }, data);
    let pose = canTurn(data) || !unturned ? upright : unturned;
    const along = traverseDirection(data.points.map((own) => placeOf(pose, data, own)));
    if (along && canTurn(data)) {
      const [from, to] = view.line.value;
      pose = turned(pose, ORIGIN, normal, angleOf(subtract(to, from)) - angleOf(along));
    }
    return broughtTo(pose, data, middleOf(data.points), view.planeCentre.value);
  }

  /** In degrees, anticlockwise from the section's right. */
  function angleOf(direction: Vec3): number {
    const { right, up } = view.planeAxes.value;
    return (Math.atan2(dot(direction, up), dot(direction, right)) * 180) / Math.PI;
  }

  /** Where readings are that go by their order, and not by positions of their own. */
  const placesByOrder = computed(() => {
    const places = subject.value?.report?.places ?? [];
    const now = placement.value;
    if (now.kind !== "even" || places.length < 2 || !dragged.value) return places;
    return places.map((_, index) =>
      add(mix(now.from, now.to, index / (places.length - 1)), options.value.offset ?? ORIGIN),
    );
  });

  const isPlaced = computed(() => Boolean(givenPose.value) || placesByOrder.value.length > 0);
  /** Undefined for readings that go by their order. */
  const pose = computed(
    () => givenPose.value ?? (footprint.value && !isPlaced.value ? restingPose(footprint.value) : undefined),
  );

  /** The footprint's points on the part. */
  const drawn = computed(() => {
    const now = pose.value;
    const data = footprint.value;
    return now && data ? data.points.map((own) => placeOf(now, data, own)) : placesByOrder.value;
  });

  const pairs = computed((): Pair[] => {
    const now = placement.value;
    if (now.kind === "marks")
      return now.marks.map(({ file: [x = 0, y = 0, z = 0], part }) => ({ own: [x, y, z], place: part }));
    const own = pinned.value;
    return own && givenPose.value && footprint.value
      ? [{ own, place: tidy(placeOf(givenPose.value, footprint.value, own), 10) }]
      : [];
  });

  /** The position that the next place on the section is for. The ends of the data are suggested first. */
  const awaited = computed(() => {
    const { points, shape } = footprint.value ?? {};
    if (!points || chosen.value !== undefined) return chosen.value ?? undefined;
    const [only, ...others] = pairs.value;
    if (!only) return isPlaced.value ? undefined : points[0];
    const far = farthestFrom(only.own, shape === "rectangle" || shape === "box" ? points.slice(0, 2) : points);
    return others.length === 0 && distance(far, only.own) > 0 ? far : undefined;
  });

  const pivot = computed(() => pairs.value[0]?.place ?? middleOf(drawn.value));
  const isTurnable = computed(() => Boolean(pose.value && footprint.value && canTurn(footprint.value)));
  /** Of a traverse, or else of the file's x. */
  const angle = computed(() => angleOf(traverseDirection(drawn.value) ?? pose.value?.axes[0] ?? ORIGIN));

  /** The change that moves the data from where they are. Undefined if their placement has no such thing. */
  function movedBy(step: Vec3): ReadOptions | undefined {
    const now = placement.value;
    if (now.kind === "even") return { placement: { ...now, from: add(now.from, step), to: add(now.to, step) } };
    const data = footprint.value;
    if (!pose.value || !data || (now.kind === "marks" && !canTurn(data))) return undefined;
    return optionsOf(moved(pose.value, step), data);
  }

  function turnedTo(degrees: number): ReadOptions | undefined {
    if (!pose.value || !footprint.value || !isTurnable.value) return undefined;
    return optionsOf(
      turned(pose.value, pivot.value, view.planeAxes.value.normal, degrees - angle.value),
      footprint.value,
    );
  }

  /** Marks give way to a move by hand, and only the pivot of a turn stays paired. */
  function apply(change: ReadOptions | undefined, { keepsPivot = false } = {}): void {
    batch(() => {
      dragged.value = undefined;
      if (!change) return;
      pinned.value = keepsPivot ? pairs.value[0]?.own : undefined;
      chosen.value = null;
      tell(change);
    });
  }

  /** The dialog hands its options back only when it is next rendered, and a second key press may come before that. */
  function tell(change: ReadOptions): void {
    const now = subject.value;
    if (!now) return;
    subject.value = { ...now, options: { ...now.options, ...change } };
    now.onChange(change);
  }

  /** Towards the side of the section from which the data are not mirrored. */
  function facingNow(): Vec3 {
    const { normal } = view.planeAxes.value;
    const [right = ORIGIN, up = ORIGIN] = pose.value?.axes ?? [];
    return scale(normal, dot(cross(right, up), normal) < 0 ? -1 : 1);
  }

  function setPairs(next: Pair[], facing?: Vec3): void {
    const data = footprint.value;
    if (!data) return;
    const now = placement.value;
    const [first, second] = next;
    const base = (canTurn(data) && pose.value) || restingPose(data);
    const mark = ({ own, place }: Pair): PlacementMark => ({ file: data.is_flat ? own.slice(0, 2) : own, part: place });
    batch(() => {
      pinned.value = second ? undefined : first?.own;
      chosen.value = undefined;
      if (second) {
        const seenFrom = facing ?? (now.kind === "marks" ? now.facing : null) ?? facingNow();
        const flip = data.is_flat
          ? ([false, false, false] satisfies ReadOptions["flip"])
          : (options.value.flip ?? [false, false, false]);
        tell({
          placement: { kind: "marks", marks: next.map(mark), facing: tidy(seenFrom) },
          flip,
          offset: null,
        });
      } else if (first) tell(optionsOf(broughtTo(base, data, first.own, first.place), data));
    });
  }

  /** "This is here". A position that has a place already gets the new one. */
  function pairAwaited(place: Vec3): void {
    const own = awaited.value;
    if (!own) return;
    const index = pairs.value.findIndex((pair) => isSamePosition(pair.own, own));
    setPairs(index < 0 ? [...pairs.value, { own, place }] : pairs.value.with(index, { own, place }));
  }

  /** Marks of flat data have no z. */
  const isSamePosition = (a: Vec3, b: Vec3) =>
    a[0] === b[0] && a[1] === b[1] && (footprint.value?.is_flat || a[2] === b[2]);

  /** Of the footprint's points. */
  const names = computed(() => {
    const { numbers = [], shape } = footprint.value ?? {};
    if (numbers.length > 0) return numbers.map((number) => `reading ${number}`);
    const layers = shape === "box" ? [" of the first slice", " of the last slice"] : [""];
    return layers.flatMap((layer) => CORNERS.map((corner) => `${corner} corner${layer}`));
  });

  /** What the user calls a position in the file, if it is a reading's or a corner's. */
  const nameOf = (own: Vec3) =>
    names.value[footprint.value?.points.findIndex((point) => isSamePosition(point, own)) ?? -1];

  function reverse(): void {
    const [first, second] = pairs.value;
    if (first && second)
      setPairs([
        { ...first, place: second.place },
        { ...second, place: first.place },
      ]);
    else apply(turnedTo(angle.value + 180), { keepsPivot: true });
  }

  function mirror(): void {
    if (pairs.value.length > 1) setPairs(pairs.value, scale(facingNow(), -1));
    else if (pose.value && footprint.value)
      apply(optionsOf(mirrored(pose.value, pivot.value, view.planeAxes.value.right), footprint.value), {
        keepsPivot: true,
      });
  }

  function startAgain(): void {
    batch(() => {
      tell({ placement: { kind: "coordinates" }, flip: [false, false, false], offset: null });
      forgetPairs();
    });
  }

  function forgetPairs(): void {
    pinned.value = undefined;
    chosen.value = undefined;
    dragged.value = undefined;
  }

  return {
    subject,
    dragged,
    chosen,
    footprint,
    placement,
    isPlaced,
    isAstray: computed(() => isPlaced.value && missPart(drawn.value)),
    isTurnable,
    pose,
    drawn,
    pairs,
    awaited,
    pivot,
    angle,
    angleOf,
    names,
    nameOf,
    movedBy,
    turnedTo,
    apply,
    setPairs,
    pairAwaited,
    reverse,
    mirror,
    startAgain,
    forgetPairs,
    ...createFollowing(workspace, drawn),
  };
}
