/** Mouse, touch and keyboard on a picture, as drags, zooms and taps. Positions are in its own pixels. */

import { useRef } from "preact/hooks";
import type { Vec2 } from "../base/space.ts";

const TAP_REACH = 5;
const KEY_STEP = 24;
const ARROWS: Record<string, Vec2> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export interface Drag {
  from: Vec2;
  to: Vec2;
  /** Since the last call. */
  step: Vec2;
  /** The `data-handle` of what the drag began on. */
  handle: string | undefined;
}

export interface Gestures {
  drag(drag: Drag): void;
  /** Two fingers, another button than the first, or Shift. */
  pan?(step: Vec2): void;
  zoom?(factor: number, at: Vec2): void;
  tap?(at: Vec2): void;
  /** A tap on something that can be dragged. */
  tapHandle?(at: Vec2): void;
  hover?(at: Vec2 | undefined): void;
  release?(): void;
}

const minus = (a: Vec2, b: Vec2): Vec2 => [a[0] - b[0], a[1] - b[1]];
const apart = (a: Vec2, b: Vec2) => Math.hypot(...minus(a, b));

function placeOf(event: MouseEvent): Vec2 {
  const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** Gives the props for the picture's element. */
export function useGestures(gestures: Gestures) {
  const state = useRef({
    pointers: new Map<number, Vec2>(),
    from: [0, 0] as Vec2,
    handle: undefined as string | undefined,
    hasMoved: false,
  }).current;

  const lift = (event: PointerEvent) => {
    if (!state.pointers.delete(event.pointerId)) return;
    if (state.hasMoved) gestures.release?.();
    else if (event.type === "pointerup" && event.button === 0)
      (state.handle ? gestures.tapHandle : gestures.tap)?.(placeOf(event));
  };

  return {
    tabIndex: 0,
    onPointerDown(event: PointerEvent) {
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      state.from = placeOf(event);
      state.handle = (event.target as Element).closest("[data-handle]")?.getAttribute("data-handle") ?? undefined;
      state.hasMoved = state.pointers.size > 0;
      state.pointers.set(event.pointerId, state.from);
    },
    onPointerMove(event: PointerEvent) {
      const [to, last] = [placeOf(event), state.pointers.get(event.pointerId)];
      if (!last) return gestures.hover?.(to);
      if (!state.hasMoved && apart(to, state.from) < TAP_REACH) return;
      state.hasMoved = true;
      state.pointers.set(event.pointerId, to);
      const step = minus(to, last);
      const other = [...state.pointers].find(([id]) => id !== event.pointerId)?.[1];
      if (other) {
        gestures.zoom?.(Math.max(apart(to, other), 1) / Math.max(apart(last, other), 1), other);
        gestures.pan?.([step[0] / 2, step[1] / 2]);
      } else if (gestures.pan && (event.buttons > 1 || event.shiftKey)) {
        gestures.pan(step);
      } else {
        gestures.drag({ from: state.from, to, step, handle: state.handle });
      }
    },
    onPointerUp: lift,
    onPointerCancel: lift,
    onPointerLeave: () => gestures.hover?.(undefined),
    onContextMenu: (event: Event) => event.preventDefault(),
    onWheel(event: WheelEvent) {
      if (!gestures.zoom) return;
      event.preventDefault();
      gestures.zoom(Math.exp(-event.deltaY * (event.deltaMode === 0 ? 0.0015 : 0.04)), placeOf(event));
    },
    onKeyDown(event: KeyboardEvent) {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const { clientWidth, clientHeight } = event.currentTarget as Element;
      const middle: Vec2 = [clientWidth / 2, clientHeight / 2];
      const arrow = ARROWS[event.key];
      if (arrow) {
        const step: Vec2 = [arrow[0] * KEY_STEP, arrow[1] * KEY_STEP];
        if (event.shiftKey && gestures.pan) gestures.pan(step);
        else gestures.drag({ from: minus(middle, step), to: middle, step, handle: undefined });
      } else if (["+", "=", "-"].includes(event.key)) {
        gestures.zoom?.(event.key === "-" ? 0.8 : 1.25, middle);
      } else if (event.key === "Enter") {
        gestures.tap?.(middle);
      } else {
        return;
      }
      event.preventDefault();
    },
  };
}
