/** The reading that is being typed, and the verdicts on it and on those in the table. */

import { computed, signal } from "@preact/signals";
import { engine, type Reading } from "../engine/engine.ts";
import { parseNumber } from "./format.ts";
import { settings, typedSerial } from "./judging.ts";
import { isList, isText, kept } from "./kept.ts";
import { components } from "./model.ts";
import { query } from "./query.ts";
import { addReadings, readings } from "./readings.ts";
import { point } from "./view.ts";

/** Pairs of a component's name and what was typed for it, in per cent. */
export const typed = kept<[string, string][]>("typed", () => [], isList(isList(isText, 2)), { isMeasurement: true });

/** False while a coordinate's field holds something that is not a number. */
export const isPointTyped = signal(true);

export const typedFor = (name: string) => typed.value.find(([own]) => own === name)?.[1] ?? "";

export function type(name: string, text: string): void {
  typed.value = [...typed.value.filter(([own]) => own !== name), [name, text]];
}

export function fractionTyped(text: string): number | undefined {
  const value = parseNumber(text);
  return value !== undefined && value >= 0 && value <= 100.2 ? Number((value / 100).toPrecision(15)) : undefined;
}

/** Undefined while any field cannot be read: a verdict must not leave out a value that is on screen. */
export const draft = computed((): Reading | undefined => {
  const measured: [string, number][] = [];
  for (const { name } of components.value.filter(({ name }) => typedFor(name).trim() !== "")) {
    const fraction = fractionTyped(typedFor(name));
    if (fraction === undefined) return undefined;
    measured.push([name, fraction]);
  }
  return isPointTyped.value ? { at: point.value, measured: Object.fromEntries(measured) } : undefined;
});

/** The draft, once it has a value. */
export const measuredDraft = computed(() =>
  Object.keys(draft.value?.measured ?? {}).length > 0 ? draft.value : undefined,
);

export const probe = query(
  () => ({ reading: draft.value ?? { at: point.value, measured: {} }, options: settings.value }),
  ({ reading, options }) => engine.probe(reading, options),
);

export const inspection = query(
  () => ({ readings: readings.value, options: settings.value }),
  (request) => engine.inspect(request),
);

/** The verdicts, while they are on the readings and the settings that the page shows. */
export const judged = computed(() => (inspection.isCurrent.value ? inspection.answer.value : undefined));

export async function addDraft(): Promise<void> {
  const reading = measuredDraft.value;
  if (!reading) return;
  typed.value = [];
  await addReadings([{ ...reading, serial: typedSerial.value.trim() || undefined }]);
}
