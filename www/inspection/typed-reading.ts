/** The reading that is being typed at the selected point, as materials or as elements, and the verdict on it. */

import { batch, computed, type Signal, signal } from "@preact/signals";
import { parseNumber } from "../base/format.ts";
import type { Reading } from "../engine/engine.ts";
import { isList, isOneOf, isText } from "../workspace/saved-view.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { DocumentStore } from "./documents.ts";
import type { ReadingStore } from "./readings.ts";
import type { SettingsStore } from "./settings.ts";

/** The name of the field for elements that no material lists. */
export const OTHER_ELEMENTS = "other";

/** Pairs of a field's name and what was typed in it, in per cent. */
type Texts = [string, string][];

export function fractionTyped(text: string): number | undefined {
  const value = parseNumber(text);
  return value !== undefined && value >= 0 && value <= 100.2 ? Number((value / 100).toPrecision(15)) : undefined;
}

/** Reads "W 1.2, Co 0,3". The engine checks the symbols. */
export function elementsTyped(text: string): [string, number][] | undefined {
  const pair = /([a-z]+)[\s=:]*(\d+(?:[.,]\d+)?|\.\d+)\s*%?[\s,;]*/giy;
  const found = [...text.trim().matchAll(pair)];
  if (found.map(([whole]) => whole).join("") !== text.trim()) return undefined;
  return found.map(([, symbol = "", number = ""]) => [symbol, Number(number.replace(",", "."))]);
}

function fieldsIn(texts: Signal<Texts>) {
  return {
    get: (name: string) => texts.value.find(([own]) => own === name)?.[1] ?? "",
    set(name: string, text: string): void {
      texts.value = [...texts.value.filter(([own]) => own !== name), [name, text]];
    },
  };
}

/** The numbers in the fields that are filled in, or undefined if one cannot be read. */
function numbersIn(names: string[], textOf: (name: string) => string, read: (text: string) => number | undefined) {
  const filled = names.filter((name) => textOf(name).trim() !== "");
  const numbers = filled.flatMap((name): [string, number][] => {
    const value = read(textOf(name));
    return value === undefined ? [] : [[name, value]];
  });
  return numbers.length === filled.length ? numbers : undefined;
}

export function createTypedReadingStore(
  workspace: Workspace,
  { settled }: DocumentStore,
  { listedElements }: SettingsStore,
  { addTyped }: ReadingStore,
) {
  const { session } = workspace.engine;
  const { components } = workspace.models;
  const { savedField } = workspace.savedView;
  const { point } = workspace.view;
  const { query } = workspace.queries;

  const measurement = { isMeasurement: true };
  const typed = savedField<Texts>("typed", () => [], isList(isList(isText, 2)), measurement);
  const typedElements = savedField<Texts>("elements", () => [], isList(isList(isText, 2)), measurement);
  const entry = savedField<"materials" | "elements">(
    "entry",
    () => "materials",
    isOneOf("materials", "elements"),
    measurement,
  );
  /** Of the part that typed readings are taken on. */
  const typedSerial = savedField("serial", () => "", isText, measurement);
  const { get: typedFor, set: setTyped } = fieldsIn(typed);
  const { get: typedElement, set: setTypedElement } = fieldsIn(typedElements);

  /** False while a coordinate's field holds something that is not a number. */
  const isPointTyped = signal(true);
  const isTypingElements = computed(() => entry.value === "elements" && listedElements.value.length > 0);

  function readElements(): Record<string, number> | undefined {
    const listed = numbersIn(listedElements.value, typedElement, parseNumber);
    const others = elementsTyped(typedElement(OTHER_ELEMENTS));
    if (!listed || !others) return undefined;
    const elements = Object.fromEntries([...listed, ...others]);
    // Of an element that is given twice, one value would be lost.
    return Object.keys(elements).length === listed.length + others.length ? elements : undefined;
  }

  /** Undefined while any field cannot be read: a verdict must not leave out a value that is on screen. */
  const typedReading = computed((): Reading | undefined => {
    const names = components.value.map(({ name }) => name).filter((name) => !isTypingElements.value || name === "void");
    const measured = numbersIn(names, typedFor, fractionTyped);
    const elements = isTypingElements.value ? readElements() : {};
    if (!measured || !elements || !isPointTyped.value) return undefined;
    return { at: point.value, measured: Object.fromEntries(measured), elements };
  });

  /** The typed reading, once it has a value. */
  const readingToAdd = computed(() => {
    const reading = typedReading.value;
    return Object.keys({ ...reading?.measured, ...reading?.elements }).length > 0 ? reading : undefined;
  });

  const probe = query(
    () =>
      settled.value
        ? { reading: typedReading.value ?? { at: point.value, measured: {} }, options: settled.value.settings }
        : null,
    ({ reading, options }) => session.probe(reading, options),
  );

  /** The fields are emptied at once, ready for the next, and filled again if the reading is refused. */
  async function addTypedReading(): Promise<void> {
    const reading = readingToAdd.value;
    if (!reading) return;
    const fill = (materials: Texts, elements: Texts) =>
      batch(() => {
        typed.value = materials;
        typedElements.value = elements;
      });
    const earlier = [typed.value, typedElements.value] as const;
    fill([], []);
    const isAdded = await addTyped({ ...reading, serial: typedSerial.value });
    if (!isAdded && !readingToAdd.value) fill(...earlier);
  }

  return {
    isPointTyped,
    entry,
    isTypingElements,
    typedSerial,
    typedFor,
    setTyped,
    typedElement,
    setTypedElement,
    typedReading,
    readingToAdd,
    probe,
    addTypedReading,
  };
}
