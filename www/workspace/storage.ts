/**
 * What is stored between visits, by the fingerprint of the model. `docs/formats.md` gives the
 * layout, which every later release must read.
 */

import type { ModelSource, NamedFile, ReadingRecord } from "../engine/engine.ts";

const VERSION = 1;
const LAST_EDITED = "transect:edited";
const LAST_MODEL = "transect:last";

export interface StoredModel {
  source: ModelSource;
  title: string;
}

type Versioned<T> = T & { version: number };

/** The places to store things in. `app/browser-storage.ts` gives the browser's, and tests give their own. */
export interface StorageBackend {
  get<T>(key: string): Promise<T | undefined>;
  set(key: string, record: unknown): Promise<void>;
  /** Reads, changes and writes in one transaction. */
  update<T>(key: string, change: (record: T | undefined) => T): Promise<void>;
  /** Small texts are written at once, so that they survive a reload straight after. */
  getText(key: string): string | undefined;
  /** Says whether the text will outlast the tab. */
  setText(key: string, text: string): boolean;
  /** Tells the other tabs that the readings of a model have changed. */
  announce(fingerprint: string): void;
  /** Hears what other tabs announce, until the function that it gives is called. */
  listen(listener: (fingerprint: string) => void): () => void;
}

function current<T>(record: Versioned<T> | undefined): T | undefined {
  if (record && record.version > VERSION) throw new Error("it was stored by a newer Transect");
  return record;
}

export type PageStorage = ReturnType<typeof createStorage>;

export function createStorage(backend: StorageBackend) {
  const load = async <T>(key: string) => current(await backend.get<Versioned<T>>(key));
  return {
    loadModel: (fingerprint: string) => load<StoredModel>(`model:${fingerprint}`),
    storeModel: (fingerprint: string, model: StoredModel) =>
      backend.set(`model:${fingerprint}`, { version: VERSION, ...model }),
    lastFingerprint: () => backend.getText(LAST_MODEL),
    storeLastFingerprint: (fingerprint: string) => backend.setText(LAST_MODEL, fingerprint),
    loadView: (fingerprint: string) => backend.getText(`transect:view:${fingerprint}`),
    storeView: (fingerprint: string, view: string) => backend.setText(`transect:view:${fingerprint}`, view),

    loadReadings: async (fingerprint: string) =>
      (await load<{ readings: ReadingRecord[] }>(`readings:${fingerprint}`))?.readings ?? [],
    /** In one transaction, so that two tabs cannot undo each other's work. The other tabs are told. */
    async changeReadings(fingerprint: string, change: (readings: ReadingRecord[]) => ReadingRecord[]) {
      let readings: ReadingRecord[] = [];
      await backend.update<Versioned<{ readings: ReadingRecord[] }>>(`readings:${fingerprint}`, (record) => {
        readings = change(current(record)?.readings ?? []);
        return { version: VERSION, readings };
      });
      backend.announce(fingerprint);
      return readings;
    },
    onReadingsChangedElsewhere: backend.listen,

    lastEdited: () => backend.getText(LAST_EDITED),
    storeLastEdited: (fingerprint: string) => backend.setText(LAST_EDITED, fingerprint),
    /** Empty if there is none. */
    loadDraft: (fingerprint: string) => backend.getText(`transect:draft:${fingerprint}`) ?? "",
    storeDraft: (fingerprint: string, text: string) => backend.setText(`transect:draft:${fingerprint}`, text),
    loadDraftFiles: async (fingerprint: string) =>
      (await load<{ files: NamedFile[] }>(`draft:${fingerprint}`))?.files ?? [],
    storeDraftFiles: (fingerprint: string, files: NamedFile[]) =>
      backend.set(`draft:${fingerprint}`, { version: VERSION, files }),
  };
}
