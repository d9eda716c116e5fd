/**
 * What the browser keeps between visits, by the fingerprint of the model. `docs/formats.md` gives
 * the layout, which every later release must read.
 */

import { createStore, get, set, update } from "idb-keyval";
import type { ModelSource, NamedFile, ReadingRecord } from "../engine/engine.ts";

const VERSION = 1;
const LAST_EDITED = "transect:edited";
const LAST_MODEL = "transect:last";

export interface StoredModel {
  source: ModelSource;
  title: string;
}

type Versioned<T> = T & { version: number };

const store = createStore("transect", "records");

function current<T>(record: Versioned<T> | undefined): T | undefined {
  if (record && record.version > VERSION) throw new Error("it was stored by a newer Transect");
  return record;
}

export const loadModel = async (fingerprint: string) => current<StoredModel>(await get(`model:${fingerprint}`, store));

export const storeModel = (fingerprint: string, model: StoredModel) =>
  set(`model:${fingerprint}`, { version: VERSION, ...model }, store);

export const loadReadings = async (fingerprint: string) =>
  current<{ readings: ReadingRecord[] }>(await get(`readings:${fingerprint}`, store))?.readings ?? [];

/** Reads, changes and writes in one transaction, so that two tabs cannot undo each other's work. */
export async function changeStoredReadings(
  fingerprint: string,
  change: (readings: ReadingRecord[]) => ReadingRecord[],
): Promise<ReadingRecord[]> {
  let readings: ReadingRecord[] = [];
  const rewrite = (record: Versioned<{ readings: ReadingRecord[] }> | undefined) => {
    readings = change(current(record)?.readings ?? []);
    return { version: VERSION, readings };
  };
  await update(`readings:${fingerprint}`, rewrite, store);
  return readings;
}

/** Small things are written at once, so that they survive a reload straight after. A browser may refuse them. */
function withWebStorage<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** This tab's own if it has one, and otherwise the last that any tab wrote. */
const recall = (key: string) =>
  withWebStorage(() => sessionStorage.getItem(key) ?? localStorage.getItem(key) ?? undefined);

/** Says whether it will outlast the tab. */
function remember(key: string, value: string): boolean {
  withWebStorage(() => sessionStorage.setItem(key, value));
  withWebStorage(() => localStorage.setItem(key, value));
  return withWebStorage(() => localStorage.getItem(key)) === value;
}

export const lastFingerprint = () => recall(LAST_MODEL);
export const storeLastFingerprint = (fingerprint: string) => remember(LAST_MODEL, fingerprint);
export const loadView = (fingerprint: string) => recall(`transect:view:${fingerprint}`);
export const storeView = (fingerprint: string, view: string) => remember(`transect:view:${fingerprint}`, view);

export const lastEdited = () => recall(LAST_EDITED);
export const storeLastEdited = (fingerprint: string) => remember(LAST_EDITED, fingerprint);
/** Empty if there is none. */
export const loadDraft = (fingerprint: string) => recall(`transect:draft:${fingerprint}`) ?? "";
export const storeDraft = (fingerprint: string, text: string) => remember(`transect:draft:${fingerprint}`, text);

export const loadDraftFiles = async (fingerprint: string) =>
  current<{ files: NamedFile[] }>(await get(`draft:${fingerprint}`, store))?.files ?? [];

export const storeDraftFiles = (fingerprint: string, files: NamedFile[]) =>
  set(`draft:${fingerprint}`, { version: VERSION, files }, store);
