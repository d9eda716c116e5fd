/** The readings of the open model, kept in step with the browser's storage and with other tabs. */

import { computed, signal } from "@preact/signals";
import { asEngineError, type ReadingRecord } from "../engine/engine.ts";
import { model, opened } from "./model.ts";
import { notify } from "./notices.ts";
import { changeStoredReadings, loadReadings } from "./storage.ts";

export const readings = signal<ReadingRecord[]>([]);

const otherTabs = new BroadcastChannel("transect-readings");
/** By fingerprint, once a write has failed: storage is then behind this tab, and must not replace what it holds. */
const unsaved = new Map<string, ReadingRecord[]>();
/** What this tab has removed, the latest last. */
const removals = signal<{ fingerprint: string; records: ReadingRecord[] }[]>([]);

function showIfOpen(fingerprint: string, list: ReadingRecord[]): void {
  if (opened.value?.received.fingerprint === fingerprint) readings.value = list;
}

otherTabs.onmessage = async ({ data: fingerprint }: MessageEvent<string>) => {
  if (!unsaved.has(fingerprint) && fingerprint === opened.value?.received.fingerprint)
    showIfOpen(fingerprint, await loadReadings(fingerprint));
};

export async function changeReadings(change: (readings: ReadingRecord[]) => ReadingRecord[]): Promise<void> {
  const [{ fingerprint }, shown] = [model.value.received, readings.value];
  if (!unsaved.has(fingerprint)) {
    try {
      showIfOpen(fingerprint, await changeStoredReadings(fingerprint, change));
      otherTabs.postMessage(fingerprint);
      return;
    } catch (cause) {
      notify(
        `This browser is not keeping your readings (${asEngineError(cause).message}). Share a link before you close the tab.`,
      );
    }
    // A store that is full can still be read, and a verdict must not leave out what it holds.
    const stored = await loadReadings(fingerprint).catch(() => shown);
    if (!unsaved.has(fingerprint)) unsaved.set(fingerprint, stored);
  }
  const list = change(unsaved.get(fingerprint) ?? []);
  unsaved.set(fingerprint, list);
  showIfOpen(fingerprint, list);
}

/** A field that is null says the same as one that is left out. */
const keyOf = (record: ReadingRecord) => JSON.stringify(record, (_, value: unknown) => value ?? undefined);

export const withSerial = (record: ReadingRecord, serial: string | undefined): ReadingRecord =>
  "file" in record ? { ...record, options: { ...record.options, serial: serial ?? null } } : { ...record, serial };

/** The first list, less one equal reading for each in the second. */
export function without(list: ReadingRecord[], removed: ReadingRecord[]): ReadingRecord[] {
  const counts = new Map<string, number>();
  for (const key of removed.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return list.filter((reading) => {
    const key = keyOf(reading);
    const count = counts.get(key) ?? 0;
    if (count > 0) counts.set(key, count - 1);
    return count === 0;
  });
}

export const addReadings = (added: ReadingRecord[]) => changeReadings((list) => [...list, ...added]);

export function removeReadings(records: ReadingRecord[]): Promise<void> {
  removals.value = [...removals.value, { fingerprint: model.value.received.fingerprint, records }];
  return changeReadings((list) => without(list, records));
}

export const lastRemoval = computed(() =>
  removals.value.findLast(({ fingerprint }) => fingerprint === model.value.received.fingerprint),
);

export async function undoRemoval(): Promise<void> {
  const last = lastRemoval.value;
  if (!last) return;
  removals.value = removals.value.filter((removal) => removal !== last);
  await addReadings(last.records);
}
