/** The readings of the open model, kept in step with the browser's storage and with other tabs. */

import { signal } from "@preact/signals";
import { asEngineError, type ReadingRecord } from "../engine/engine.ts";
import { model, opened } from "./model.ts";
import { notify } from "./notices.ts";
import { changeStoredReadings, loadReadings } from "./storage.ts";

export const readings = signal<ReadingRecord[]>([]);

const otherTabs = new BroadcastChannel("transect-readings");
/** Once a write has failed, storage is behind this tab, and must not replace what it holds. */
let isUnsaved = false;

function showIfOpen(fingerprint: string, list: ReadingRecord[]): void {
  if (opened.value?.received.fingerprint === fingerprint) readings.value = list;
}

otherTabs.onmessage = async ({ data: fingerprint }: MessageEvent<string>) => {
  if (!isUnsaved && fingerprint === opened.value?.received.fingerprint)
    showIfOpen(fingerprint, await loadReadings(fingerprint));
};

export async function changeReadings(change: (readings: ReadingRecord[]) => ReadingRecord[]): Promise<void> {
  const { fingerprint } = model.value.received;
  try {
    if (!isUnsaved) {
      showIfOpen(fingerprint, await changeStoredReadings(fingerprint, change));
      otherTabs.postMessage(fingerprint);
      return;
    }
  } catch (cause) {
    isUnsaved = true;
    notify(
      `This browser is not keeping your readings (${asEngineError(cause).message}). Share a link before you close the tab.`,
    );
  }
  showIfOpen(fingerprint, change(readings.value));
}

/** The first list, less one equal reading for each in the second. */
export function without(list: ReadingRecord[], removed: ReadingRecord[]): ReadingRecord[] {
  const counts = new Map<string, number>();
  for (const key of removed.map((reading) => JSON.stringify(reading))) counts.set(key, (counts.get(key) ?? 0) + 1);
  return list.filter((reading) => {
    const key = JSON.stringify(reading);
    const count = counts.get(key) ?? 0;
    if (count > 0) counts.set(key, count - 1);
    return count === 0;
  });
}

export const addReadings = (added: ReadingRecord[]) => changeReadings((list) => [...list, ...added]);
export const removeReadings = (removed: ReadingRecord[]) => changeReadings((list) => without(list, removed));
