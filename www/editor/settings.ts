/** The text as the forms see it: a tree of settings, each reached by a path of keys. */

import { computed, type ReadonlySignal } from "@preact/signals";
import type { Change, ModelSource, Setting } from "../engine/engine.ts";
import type { Bindings } from "../engine/module.ts";

export type Path = string[];
export type Table = Map<string, Setting>;

export const table = (entries: Record<string, Setting>): Table => new Map(Object.entries(entries));

/** Gives one of several keys that exclude each other. */
export const only = (path: Path, among: string[], key: string, value: Setting): Change[] => [
  { path: [...path, key], value },
  ...among.filter((other) => other !== key).map((other) => ({ path: [...path, other], value: null })),
];

export function textOf(value: Setting | undefined): string {
  if (value instanceof Map) return [...value].map(([key, inner]) => `${key} ${textOf(inner)}`).join(", ");
  return Array.isArray(value) ? `[${value.map(textOf).join(", ")}]` : String(value ?? "");
}

interface Dependencies {
  source: ReadonlySignal<ModelSource>;
  bindings: Pick<Bindings, "readSettings" | "changeSettings" | "renameSetting">;
  /** Changes that name the same `field`, one soon after another, are undone together. */
  replaceText(text: string, field?: string): void;
}

export type SettingsTree = ReturnType<typeof createSettingsTree>;

export function createSettingsTree({ source, bindings, replaceText }: Dependencies) {
  /** Undefined while the text is not TOML. */
  const settings = computed(() => {
    try {
      return bindings.readSettings(source.value.text);
    } catch {
      return undefined;
    }
  });

  const read = (path: Path) =>
    path.reduce<Setting | undefined>(
      (inner, key) => (inner instanceof Map ? inner.get(key) : undefined),
      settings.value,
    );

  const has = (path: Path) => read(path) !== undefined;

  function keysAt(path: Path): string[] {
    const found = read(path);
    return found instanceof Map ? [...found.keys()] : [];
  }

  function listAt(path: Path): Setting[] {
    const found = read(path) ?? [];
    return Array.isArray(found) ? found : [found];
  }

  /** As one step of the history. */
  function change(...changes: Change[]): void {
    replaceText(bindings.changeSettings(source.peek().text, changes));
  }

  const set = (path: Path, value: Setting | null) => change({ path, value });

  /** For a field that is being typed in or dragged. */
  function adjust(path: Path, value: Setting | null, field = JSON.stringify(path)): void {
    replaceText(bindings.changeSettings(source.peek().text, [{ path, value }]), field);
  }

  function rename(path: Path, name: string): void {
    replaceText(bindings.renameSetting(source.peek().text, path, name));
  }

  function unusedName(path: Path, stem: string): string {
    const taken = keysAt(path);
    let number = taken.length + 1;
    while (taken.includes(`${stem}${number}`)) number++;
    return `${stem}${number}`;
  }

  const materialNames = computed(() => keysAt(["materials"]));

  /** The materials, and void where it has a meaning. */
  const componentNames = computed(() => [...materialNames.value, ...(read(["basis"]) === "weight" ? [] : ["void"])]);

  return {
    settings,
    read,
    has,
    keysAt,
    listAt,
    change,
    set,
    adjust,
    rename,
    unusedName,
    materialNames,
    componentNames,
  };
}
