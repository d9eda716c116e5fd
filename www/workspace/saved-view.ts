/**
 * The fields of the view that are saved in links and across reloads.
 *
 * Links hold them by name for good, so a field's name and shape never change. One that is missing,
 * or fails its check, takes its initial value.
 */

import { batch, type Signal, signal } from "@preact/signals";
import type { ModelSummary } from "../engine/engine.ts";

export type Check = (value: unknown) => boolean;

interface Field {
  state: Signal<unknown>;
  restore(saved: unknown, model: ModelSummary): void;
  initial(model: ModelSummary): unknown;
  /** Left out of a link that is shared without measurements. */
  isMeasurement: boolean;
}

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

export type SavedView = ReturnType<typeof createSavedView>;

export function createSavedView() {
  const fields = new Map<string, Field>();

  /** Adds a field. Its signal has a value from the moment that a model is open. */
  function savedField<T>(
    name: string,
    initial: (model: ModelSummary) => T,
    check: (saved: unknown, model: ModelSummary) => boolean,
    { isMeasurement = false } = {},
  ): Signal<T> {
    const state = signal<unknown>(undefined);
    const restore = (saved: unknown, model: ModelSummary) => {
      state.value = check(saved, model) ? saved : initial(model);
    };
    fields.set(name, { state, restore, initial, isMeasurement });
    return state as Signal<T>;
  }

  function saveView({ withMeasurements = true } = {}): string {
    const included = [...fields].filter(([, field]) => withMeasurements || !field.isMeasurement);
    return JSON.stringify(Object.fromEntries(included.map(([name, field]) => [name, field.state.value])));
  }

  function restoreView(json: string | undefined, model: ModelSummary, { withMeasurements = true } = {}): void {
    let saved: object = {};
    try {
      saved = Object(JSON.parse(json ?? "{}"));
    } catch {
      // A view is only a convenience.
    }
    batch(() => {
      for (const [name, field] of fields)
        field.restore(withMeasurements || !field.isMeasurement ? Reflect.get(saved, name) : undefined, model);
    });
  }

  /** After an edit: a field that still has its initial value takes the new model's, and the others stay if they fit. */
  function carryOverView(from: ModelSummary, to: ModelSummary): void {
    for (const { state, restore, initial } of fields.values()) {
      restore(JSON.stringify(state.value) === JSON.stringify(initial(from)) ? undefined : state.value, to);
    }
  }

  return { savedField, saveView, restoreView, carryOverView };
}
