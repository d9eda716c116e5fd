/** The reading that is being typed at the selected point, and the verdict on it. */

import { computed, signal } from "@preact/signals";
import { parseNumber } from "../base/format.ts";
import type { Reading } from "../engine/engine.ts";
import { isList, isText } from "../workspace/saved-view.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { ReadingStore } from "./readings.ts";
import type { SettingsStore } from "./settings.ts";

export function fractionTyped(text: string): number | undefined {
  const value = parseNumber(text);
  return value !== undefined && value >= 0 && value <= 100.2 ? Number((value / 100).toPrecision(15)) : undefined;
}

export function createTypedReadingStore(
  workspace: Workspace,
  { settings, typedSerial }: SettingsStore,
  { addReadings }: ReadingStore,
) {
  const { session } = workspace.engine;
  const { components } = workspace.models;
  const { savedField } = workspace.savedView;
  const { point } = workspace.view;
  const { query } = workspace.queries;

  /** Pairs of a component's name and what was typed for it, in per cent. */
  const typed = savedField<[string, string][]>("typed", () => [], isList(isList(isText, 2)), { isMeasurement: true });

  /** False while a coordinate's field holds something that is not a number. */
  const isPointTyped = signal(true);

  const typedFor = (name: string) => typed.value.find(([own]) => own === name)?.[1] ?? "";

  function setTyped(name: string, text: string): void {
    typed.value = [...typed.value.filter(([own]) => own !== name), [name, text]];
  }

  /** Undefined while any field cannot be read: a verdict must not leave out a value that is on screen. */
  const typedReading = computed((): Reading | undefined => {
    const measured: [string, number][] = [];
    for (const { name } of components.value.filter(({ name }) => typedFor(name).trim() !== "")) {
      const fraction = fractionTyped(typedFor(name));
      if (fraction === undefined) return undefined;
      measured.push([name, fraction]);
    }
    return isPointTyped.value ? { at: point.value, measured: Object.fromEntries(measured) } : undefined;
  });

  /** The typed reading, once it has a value. */
  const readingToAdd = computed(() =>
    Object.keys(typedReading.value?.measured ?? {}).length > 0 ? typedReading.value : undefined,
  );

  const probe = query(
    () => ({ reading: typedReading.value ?? { at: point.value, measured: {} }, options: settings.value }),
    ({ reading, options }) => session.probe(reading, options),
  );

  async function addTypedReading(): Promise<void> {
    const reading = readingToAdd.value;
    if (!reading) return;
    typed.value = [];
    await addReadings([{ ...reading, serial: typedSerial.value.trim() || undefined }]);
  }

  return { isPointTyped, typedFor, setTyped, typedReading, readingToAdd, probe, addTypedReading };
}
