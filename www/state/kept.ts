/**
 * Pieces of view state that save and restore themselves, for links and reloads.
 *
 * Links hold them by name for good, so a piece's name and shape never change. What does not fit
 * its check, or is missing, starts afresh.
 */

import { batch, type Signal, signal } from "@preact/signals";
import type { ModelSummary } from "../engine/engine.ts";

export type Check = (value: unknown) => boolean;

interface Piece {
  state: Signal<unknown>;
  restore(saved: unknown, model: ModelSummary): void;
  fresh(model: ModelSummary): unknown;
  isMeasurement: boolean;
}

const pieces = new Map<string, Piece>();

export const isNumber: Check = (value) => typeof value === "number" && Math.abs(value) < 1e15;
export const isPositive: Check = (value) => isNumber(value) && Number(value) > 0;
export const isText: Check = (value) => typeof value === "string";
export const isOneOf =
  (...choices: unknown[]): Check =>
  (value) =>
    choices.includes(value);
export const isList =
  (item: Check, length?: number): Check =>
  (value) =>
    Array.isArray(value) && value.length === (length ?? value.length) && value.every(item);
export const hasFields =
  (fields: Record<string, Check>): Check =>
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(fields).every(([name, check]) => check(Reflect.get(value, name)));

/** The signal has a value from the moment that a model is open. */
export function kept<T>(
  name: string,
  fresh: (model: ModelSummary) => T,
  check: (saved: unknown, model: ModelSummary) => boolean,
  { isMeasurement = false } = {},
): Signal<T> {
  const state = signal<unknown>(undefined);
  const restore = (saved: unknown, model: ModelSummary) => {
    state.value = check(saved, model) ? saved : fresh(model);
  };
  pieces.set(name, { state, restore, fresh, isMeasurement });
  return state as Signal<T>;
}

export function saveView({ withMeasurements = true } = {}): string {
  const included = [...pieces].filter(([, piece]) => withMeasurements || !piece.isMeasurement);
  return JSON.stringify(Object.fromEntries(included.map(([name, piece]) => [name, piece.state.value])));
}

export function restoreView(json: string | undefined, model: ModelSummary): void {
  let saved: object = {};
  try {
    saved = Object(JSON.parse(json ?? "{}"));
  } catch {
    // A view is only a convenience.
  }
  batch(() => {
    for (const [name, piece] of pieces) piece.restore(Reflect.get(saved, name), model);
  });
}

/** For an edit. A piece that the user has not changed goes on following the model. */
export function carryView(from: ModelSummary, to: ModelSummary): void {
  for (const { state, restore, fresh } of pieces.values()) {
    restore(JSON.stringify(state.value) === JSON.stringify(fresh(from)) ? undefined : state.value, to);
  }
}
