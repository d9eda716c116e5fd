/** Stand-ins for the worker and the browser, with which unit tests run the page's real stores. */

import type { Address, Place } from "../app/address.ts";
import type { Connection } from "../engine/connection.ts";
import { createEngine, type ModelSource, type ModelSummary, type NamedFile, type Session } from "../engine/engine.ts";
import type { StorageBackend } from "../workspace/storage.ts";
import { inspectionSession } from "./inspections.ts";

/** Lets everything happen that is not waiting for a timer or for the test. */
export const settle = () => new Promise((resolve) => setTimeout(resolve));

/** A promise that the test settles when it likes. */
export function deferred<T>() {
  let resolve!: (value: T) => void;
  let reject!: (cause: unknown) => void;
  const promise = new Promise<T>((...settlers) => ([resolve, reject] = settlers));
  return { promise, resolve, reject };
}

/** A box of 10 × 10 × `height`, with the materials A and B in one region. */
export function summaryOf(fingerprint: string, height = 30): ModelSummary {
  const bounds: ModelSummary["bounds"] = [
    [0, 0, 0],
    [10, 10, height],
  ];
  return {
    name: null,
    partNumber: null,
    revision: null,
    fingerprint,
    units: "mm",
    assumedUnit: null,
    basis: "volume",
    bounds,
    materials: ["A", "B"].map((name) => ({ name, color: "#808080", density: null, elements: {}, properties: {} })),
    namesVoid: false,
    properties: [],
    regions: [{ name: "body", bounds, components: [0, 1], tolerances: [], maxVoid: null, profile: null }],
    features: [],
    hexmeshes: [],
    equivalents: [],
    warnings: [],
    focus: { point: [5, 5, height / 2], axis: 2 },
    cell: null,
    usualMinTotal: 80,
    ramp: [],
  };
}

export type FakeSession = { [Name in keyof Session]?: (...args: never[]) => unknown };

/**
 * A model's text is its fingerprint. It fails to open if it has the word "broken", and
 * may say "height N", "needs FILE" or "part NUMBER rev REVISION".
 */
function usualSession(): FakeSession {
  let missing: string | undefined;
  return {
    open({ text, files }: ModelSource) {
      const needed = /needs (\S+)/.exec(text)?.[1];
      missing = files.some(({ name }) => name === needed) ? undefined : needed;
      if (missing || text.includes("broken")) throw { message: `cannot read ${text}`, file: null, place: null };
      const [, partNumber = null, revision = null] = /part (\S+) rev (\S+)/.exec(text) ?? [];
      return { ...summaryOf(text, Number(/height (\d+)/.exec(text)?.[1] ?? 30)), partNumber, revision };
    },
    missingFile: () => missing,
    isStep: () => false,
    isMapFile: () => false,
    hostedIn: () => undefined,
    readFiles: ([first, ...files]: NamedFile[]) => ({
      source: { text: new TextDecoder().decode(first?.bytes), files },
      view: null,
    }),
    ...inspectionSession,
    probe: () => ({}),
  };
}

export interface FakeWorker {
  calls: { method: string; args: unknown[] }[];
  isClosed: boolean;
  crash(cause: string): void;
}

/** The real client over fake workers, which are listed in the order in which they were started. */
export function fakeEngine(overrides: FakeSession = {}, ready = () => Promise.resolve(2)) {
  const workers: FakeWorker[] = [];
  const engine = createEngine((crash): Connection => {
    const session = { ...usualSession(), ...overrides };
    const worker: FakeWorker = { calls: [], isClosed: false, crash };
    workers.push(worker);
    return {
      ready: ready(),
      async call(method, args) {
        worker.calls.push({ method, args });
        return Reflect.apply(Reflect.get(session, method), session, args);
      },
      close: () => (worker.isClosed = true),
    };
  });
  return { engine, workers };
}

/** One browser's storage, in memory. Each `newTab` is a backend on it. */
export function fakeBrowser() {
  const records = new Map<string, unknown>();
  const texts = new Map<string, string>();
  /** Those that a test gives the tabs as their own, ahead of the shared ones. */
  const sessionTexts = new Map<string, string>();
  const listeners = new Map<(fingerprint: string) => void, StorageBackend>();
  const browser = { records, texts, sessionTexts, listeners, isFull: false, isPersistent: false, newTab };

  function newTab(): StorageBackend {
    const read = <T>(key: string) => structuredClone(records.get(key)) as T | undefined;
    const tab: StorageBackend = {
      keys: async () => [...records.keys()],
      get: async (key) => read(key),
      async update(keys, change) {
        const changes = Object.entries(change(keys.map(read)));
        if (browser.isFull && changes.some(([, record]) => record)) throw new Error("the quota is used up");
        for (const [key, record] of changes) {
          if (record === undefined) records.delete(key);
          else records.set(key, structuredClone(record));
        }
      },
      getTexts: (key) => [sessionTexts, texts].flatMap((area) => area.get(key) ?? []),
      setText(key, text) {
        if (sessionTexts.has(key)) sessionTexts.set(key, text);
        if (!browser.isFull) texts.set(key, text);
        return !browser.isFull;
      },
      changeTexts(key, change) {
        for (const area of [sessionTexts, texts].filter((area) => area.has(key))) {
          const text = change(area.get(key) ?? "");
          if (text === undefined) area.delete(key);
          else area.set(key, text);
        }
      },
      askToPersist: () => (browser.isPersistent = true),
      space: async () => ({ usedBytes: undefined, isPersistent: browser.isPersistent }),
      announce(fingerprint) {
        for (const [listener, owner] of listeners) if (owner !== tab) listener(fingerprint);
      },
      listen(listener) {
        listeners.set(listener, tab);
        return () => listeners.delete(listener);
      },
    };
    return tab;
  }
  return browser;
}

/** An address that ends with `tail`, such as `?example=bar`. `enter` is the user going to another. */
export function fakeAddress(tail = ""): Address & { enter(tail: string): void; back(): void } {
  const listeners = new Set<() => void>();
  const earlier: (typeof current)[] = [];
  let current: { tail: string; place?: Place } = { tail };
  function go(entry: typeof current): void {
    current = entry;
    for (const listener of listeners) listener();
  }
  return {
    read: () => new URL(`https://example.org/${current.tail}`),
    clear: () => (current.tail = ""),
    place: () => current.place,
    replace: (place) => (current.place = place),
    push(place) {
      earlier.push(current);
      current = { tail: "", place };
    },
    listen(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    enter(next) {
      earlier.push(current);
      go({ tail: next });
    },
    back: () => go(earlier.pop() ?? current),
  };
}
