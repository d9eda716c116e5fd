/** Makes inspections of what release 0.1 stored: a list of readings for each model, and settings in its view. */

import { type AsyncSession, asEngineError } from "../engine/engine.ts";
import { ofKnownVersion, type StorageBackend, viewKey, withoutSettings } from "../workspace/storage.ts";
import { type InspectionRecord, idOf, keyOf, newRecord, randomId } from "./records.ts";

/**
 * The version of a list of readings that has been migrated. Release 0.1 then refuses to add to it. The list stays,
 * because a tab that is restored later may hold other settings for it in its session storage.
 */
const MIGRATED = 2;

export interface Migration {
  /** The one with this tab's own settings is first. */
  records: InspectionRecord[];
  isStored: boolean;
  notes: string[];
  /** Why what is stored cannot be migrated. It is then left as it is. */
  refusal?: string;
}

export async function migrate(session: AsyncSession, backend: StorageBackend, fingerprint: string): Promise<Migration> {
  const key = `readings:${fingerprint}`;
  const migration: Migration = { records: [], isStored: false, notes: [] };
  const views = backend.getTexts(viewKey(fingerprint)).filter(withoutSettings);
  // A browser that allows no IndexedDB has no readings in it.
  const stored = await backend.get(key).catch(() => undefined);
  let readings: string;
  try {
    const list = ofKnownVersion<{ readings: unknown }>(stored, MIGRATED);
    if (views.length === 0 && (!list || list.version === MIGRATED)) return migration;
    readings = JSON.stringify(list ? (list.readings ?? null) : []);
    for (const view of views.length > 0 ? views : [backend.getTexts(viewKey(fingerprint))[0]]) {
      const made = await session.migrateInspection(readings, view);
      const record = made && newRecord(fingerprint, idOf(made.document), "migrated", made.document);
      if (!record || migration.records.some(({ id }) => id === record.id)) continue;
      migration.records.push(record);
      migration.notes.push(...made.notes);
    }
  } catch (cause) {
    return { records: [], isStored: false, notes: [], refusal: asEngineError(cause).message };
  }
  if (migration.records.length > 1)
    migration.notes.push("Two tabs had different settings for this model, so each set is now an inspection.");

  let isOutdated = false;
  let fresh: InspectionRecord[] = [];
  try {
    await backend.update([key, ...migration.records.map(keyOf)], ([now, ...earlier]) => {
      const list = ofKnownVersion<{ readings: unknown }>(now, MIGRATED);
      isOutdated = JSON.stringify(list ? (list.readings ?? null) : []) !== readings;
      if (isOutdated) return {};
      fresh = migration.records.filter((_, index) => earlier[index] === undefined);
      const written = fresh.map((record) => [keyOf(record), { ...record, stamp: randomId() }]);
      return { ...Object.fromEntries(written), [key]: list && { ...list, version: MIGRATED } };
    });
  } catch {
    return migration;
  }
  // A tab of the old release has just added a reading.
  if (isOutdated) return migrate(session, backend, fingerprint);
  backend.changeTexts(viewKey(fingerprint), (view) => withoutSettings(view) ?? view);
  if (fresh.length > 0) backend.announce(fingerprint);
  return { ...migration, isStored: true };
}
