/** The readings of the open model, kept in step with the browser's storage and with other tabs. */

import { computed, signal } from "@preact/signals";
import { asEngineError, type ReadingRecord } from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";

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

export type ReadingStore = ReturnType<typeof createReadingStore>;

export function createReadingStore({ models: { model, opened }, notices: { notify }, storage, activity }: Workspace) {
  const readings = signal<ReadingRecord[]>([]);

  /** By fingerprint, once a write has failed: storage is then behind this tab, and must not replace what it holds. */
  const unsaved = new Map<string, ReadingRecord[]>();
  /** What this tab has removed, the latest last. */
  const removals = signal<{ fingerprint: string; records: ReadingRecord[] }[]>([]);

  function showIfOpen(fingerprint: string, list: ReadingRecord[]): void {
    if (opened.value?.received.fingerprint === fingerprint) readings.value = list;
  }

  const dispose = storage.onReadingsChangedElsewhere(async (fingerprint) => {
    if (!unsaved.has(fingerprint) && fingerprint === opened.value?.received.fingerprint)
      showIfOpen(fingerprint, await storage.loadReadings(fingerprint));
  });

  async function applyChange(change: (readings: ReadingRecord[]) => ReadingRecord[]): Promise<void> {
    const { fingerprint } = model.value.received;
    const shown = readings.value;
    if (!unsaved.has(fingerprint)) {
      try {
        showIfOpen(fingerprint, await storage.changeReadings(fingerprint, change));
        return;
      } catch (cause) {
        notify(
          `This browser is not keeping your readings (${asEngineError(cause).message}). Share a link before you close the tab.`,
        );
      }
      // A store that is full can still be read, and a verdict must not leave out what it holds.
      const stored = await storage.loadReadings(fingerprint).catch(() => shown);
      if (!unsaved.has(fingerprint)) unsaved.set(fingerprint, stored);
    }
    const list = change(unsaved.get(fingerprint) ?? []);
    unsaved.set(fingerprint, list);
    showIfOpen(fingerprint, list);
  }

  const changeReadings: typeof applyChange = (change) => activity.busyWith(() => applyChange(change));
  const addReadings = (added: ReadingRecord[]) => changeReadings((list) => [...list, ...added]);

  function removeReadings(records: ReadingRecord[]): Promise<void> {
    removals.value = [...removals.value, { fingerprint: model.value.received.fingerprint, records }];
    return changeReadings((list) => without(list, records));
  }

  const lastRemoval = computed(() =>
    removals.value.findLast(({ fingerprint }) => fingerprint === model.value.received.fingerprint),
  );

  async function undoRemoval(): Promise<void> {
    const last = lastRemoval.value;
    if (!last) return;
    removals.value = removals.value.filter((removal) => removal !== last);
    await addReadings(last.records);
  }

  /** Loads the stored readings of a model that has just opened, and adds those that came with it, each only once. */
  async function loadReadings(brought: ReadingRecord[]): Promise<void> {
    let own = 0;
    await changeReadings((list) => {
      // Readings that came with this model before may have been given a serial number since.
      const others = without(list, brought).map((record) => withSerial(record, undefined));
      const added = without(without(brought, list), others);
      own = list.length + added.length - brought.length;
      return [...list, ...added];
    });
    if (own > 0 && brought.length > 0) {
      notify("Readings came with this model. The table also has others that this browser had kept.");
    }
  }

  return { readings, changeReadings, addReadings, removeReadings, lastRemoval, undoRemoval, loadReadings, dispose };
}
