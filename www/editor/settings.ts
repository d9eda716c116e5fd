/** The text as the forms see it: a tree of settings, each reached by a path of keys. */

import { computed } from "@preact/signals";
import type { Change, Setting } from "../engine/engine.ts";
import { source } from "../state/draft.ts";
import { replaceText, rust } from "./document.ts";

export type Path = string[];
export type Table = Map<string, Setting>;

/** Undefined while the text is not TOML. */
export const settings = computed(() => {
  try {
    return rust.readSettings(source.value.text);
  } catch {
    return undefined;
  }
});

export const read = (path: Path) =>
  path.reduce<Setting | undefined>((inner, key) => (inner instanceof Map ? inner.get(key) : undefined), settings.value);

export const has = (path: Path) => read(path) !== undefined;

export function keysAt(path: Path): string[] {
  const found = read(path);
  return found instanceof Map ? [...found.keys()] : [];
}

export function listAt(path: Path): Setting[] {
  const found = read(path) ?? [];
  return Array.isArray(found) ? found : [found];
}

export const table = (entries: Record<string, Setting>): Table => new Map(Object.entries(entries));

/** As one step of the history. */
export function change(...changes: Change[]): void {
  replaceText(rust.changeSettings(source.peek().text, changes));
}

export const set = (path: Path, value: Setting | null) => change({ path, value });

/** For a field that is being typed in or dragged. */
export function adjust(path: Path, value: Setting | null, field = JSON.stringify(path)): void {
  replaceText(rust.changeSettings(source.peek().text, [{ path, value }]), field);
}

/** Gives one of several keys that exclude each other. */
export const only = (path: Path, among: string[], key: string, value: Setting): Change[] => [
  { path: [...path, key], value },
  ...among.filter((other) => other !== key).map((other) => ({ path: [...path, other], value: null })),
];

export function rename(path: Path, name: string): void {
  replaceText(rust.renameSetting(source.peek().text, path, name));
}

export function unusedName(path: Path, stem: string): string {
  const taken = keysAt(path);
  let number = taken.length + 1;
  while (taken.includes(`${stem}${number}`)) number++;
  return `${stem}${number}`;
}

export const materialNames = computed(() => keysAt(["materials"]));

/** The materials, and void where it has a meaning. */
export const componentNames = computed(() => [
  ...materialNames.value,
  ...(read(["basis"]) === "weight" ? [] : ["void"]),
]);

export function textOf(value: Setting | undefined): string {
  if (value instanceof Map) return [...value].map(([key, inner]) => `${key} ${textOf(inner)}`).join(", ");
  return Array.isArray(value) ? `[${value.map(textOf).join(", ")}]` : String(value ?? "");
}
