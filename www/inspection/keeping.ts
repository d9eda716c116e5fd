/** Reads and writes inspections, and holds in this tab those that the browser would not store. */

import { signal } from "@preact/signals";
import { asEngineError } from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { hasReadings } from "./comparing.ts";
import { createContentStore } from "./contents.ts";
import { migrate } from "./migration.ts";
import {
  deleteRecord,
  type InspectionRecord,
  keyOf,
  type Listing,
  listRecords,
  randomId,
  swapRecord,
} from "./records.ts";

export type Keeper = ReturnType<typeof createKeeper>;

export function createKeeper(workspace: Workspace) {
  const { storage } = workspace;
  const { session } = workspace.engine;
  const { notify } = workspace.notices;
  const { backend } = storage;
  const { keepContents, sweepContents } = createContentStore(workspace);
  /** By key. Storage is behind this tab for these, and must not replace them. */
  const unsaved = signal<ReadonlyMap<string, InspectionRecord>>(new Map());

  function hold(key: string, record: InspectionRecord | undefined): void {
    const next = new Map(unsaved.peek());
    if (record) next.set(key, record);
    else if (!next.delete(key)) return;
    unsaved.value = next;
  }

  function warnNotKept(cause: unknown): void {
    const { message } = asEngineError(cause);
    notify(`This browser is not keeping your readings (${message}). Share a link before you close the tab.`);
  }

  /** Gives the record as it is now kept, or undefined if another tab has changed it since it was read. */
  async function keep(record: InspectionRecord): Promise<InspectionRecord | undefined> {
    const key = keyOf(record);
    const wasUnsaved = unsaved.peek().has(key);
    let stored: InspectionRecord | undefined;
    try {
      await keepContents(record);
      stored = await swapRecord(backend, record);
    } catch (cause) {
      warnNotKept(cause);
      hold(key, record);
      return record;
    }
    hold(key, undefined);
    if (stored) await sweepContents(record.fingerprint).catch(() => {});
    if (hasReadings(record.document)) backend.askToPersist();
    if (stored || !wasUnsaved) return stored;
    notify("Another tab changed this inspection while it could not be stored here, so there are now two.");
    return keep({ ...record, id: randomId(), stamp: "" });
  }

  /** Those of one model. Whatever release 0.1 stored for it is migrated first. */
  async function list(fingerprint: string): Promise<Listing> {
    const migration = await migrate(session, backend, fingerprint);
    migration.notes.forEach(notify);
    const [first] = migration.records;
    if (first && migration.isStored) storage.storeLastInspection(fingerprint, first.id);
    const stored = await listRecords(backend, fingerprint).catch((): Listing => ({ records: [], refusals: [] }));
    for (const record of migration.isStored ? [] : migration.records) {
      const isKnown = unsaved.peek().has(keyOf(record)) || stored.records.some(({ id }) => id === record.id);
      if (!isKnown) hold(keyOf(record), record);
    }
    const held = [...unsaved.peek().values()].filter((record) => record.fingerprint === fingerprint);
    return {
      records: [...held, ...stored.records.filter((record) => !unsaved.peek().has(keyOf(record)))],
      refusals: [...stored.refusals, ...(migration.refusal ? [migration.refusal] : [])],
    };
  }

  /** Gives a function that puts it back. */
  async function remove(record: InspectionRecord): Promise<() => Promise<unknown>> {
    const held = unsaved.peek().get(keyOf(record));
    const stored = await deleteRecord(backend, record);
    hold(keyOf(record), undefined);
    await sweepContents(record.fingerprint).catch(() => {});
    const deleted = { ...(held ?? stored), stamp: "" };
    // Another inspection may have taken its place.
    return async () => (await keep(deleted)) ?? keep({ ...deleted, id: randomId() });
  }

  return { keep, list, remove, warnNotKept, isUnsaved: (record: InspectionRecord) => unsaved.value.has(keyOf(record)) };
}
