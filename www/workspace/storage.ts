/**
 * What is stored between visits, by the fingerprint of the model. `docs/formats.md` gives the
 * layout, which every later release must read.
 */

import type { ModelSource, NamedFile } from "../engine/engine.ts";

export const VERSION = 1;
const LAST_EDITED = "transect:edited";
const LAST_MODEL = "transect:last";

export interface StoredModel {
  source: ModelSource;
  title: string;
  /** The fingerprint of the specification that it is an edit of. */
  editedFrom?: string;
}

/** What lists say of a model. It is a record of its own, because a model can be a gigabyte. */
export interface ModelEntry {
  fingerprint: string;
  title: string;
  partNumber: string | null;
  revision: string | null;
  editedFrom?: string;
  bytes: number;
  /** In milliseconds since 1970, or 0 if that is not known. */
  firstOpened: number;
  lastOpened: number;
}

export type Versioned<T> = T & { version: number };

export interface Space {
  /** By the whole site, with its copy for working offline. */
  usedBytes: number | undefined;
  /** Whether the browser has promised not to clear it when the disk runs low. */
  isPersistent: boolean;
}

/** The places to store things in. `app/browser-storage.ts` gives the browser's, and tests give their own. */
export interface StorageBackend {
  keys(): Promise<string[]>;
  get<T>(key: string): Promise<T | undefined>;
  /** Reads these keys, and writes what `change` gives, in one transaction. A record that is undefined is deleted. */
  update(keys: string[], change: (records: unknown[]) => Record<string, unknown>): Promise<void>;
  /** This tab's own text, and then the last that any tab wrote. */
  getTexts(key: string): string[];
  /** Small texts are written at once, so that they survive a reload straight after. Says whether it will outlast the tab. */
  setText(key: string, text: string): boolean;
  /** Changes each of the texts that `getTexts` gives. One that becomes undefined is deleted. */
  changeTexts(key: string, change: (text: string) => string | undefined): void;
  /** Tells the other tabs that the inspections of a model have changed. */
  announce(fingerprint: string): void;
  /** Hears what other tabs announce, until the function that it gives is called. */
  listen(listener: (fingerprint: string) => void): () => void;
  askToPersist(): void;
  space(): Promise<Space>;
}

/** Refuses a record that a later release wrote. */
export function ofKnownVersion<T>(record: unknown, latest = VERSION): Versioned<T> | undefined {
  const known = record as Versioned<T> | undefined;
  if (known && known.version > latest) throw new Error("it was stored by a newer Transect");
  return known;
}

export const viewKey = (fingerprint: string) => `transect:view:${fingerprint}`;

/** Release 0.1 kept these in the view. They are an inspection's now. */
const SETTINGS_IN_VIEW = ["judging", "report"];

/** The view without the settings of an inspection, or undefined if it has none. */
export function withoutSettings(view: string): string | undefined {
  try {
    const fields = Object.entries(JSON.parse(view));
    const others = fields.filter(([name]) => !SETTINGS_IN_VIEW.includes(name));
    return others.length < fields.length ? JSON.stringify(Object.fromEntries(others)) : undefined;
  } catch {
    return undefined;
  }
}

const sizeOf = ({ text, files }: ModelSource) => files.reduce((sum, { bytes }) => sum + bytes.length, text.length);

export type PageStorage = ReturnType<typeof createStorage>;

export function createStorage(backend: StorageBackend) {
  const load = async <T>(key: string) => ofKnownVersion<T>(await backend.get(key));
  const getText = (key: string): string | undefined => backend.getTexts(key)[0];
  const loadModel = (fingerprint: string) => load<StoredModel>(`model:${fingerprint}`);
  const loadEntry = (fingerprint: string) => load<ModelEntry>(`about:${fingerprint}`);

  /** A model that has not been opened since release 0.1 has no entry, and gets one from its own record. */
  async function entryFor(fingerprint: string): Promise<ModelEntry> {
    const unknown = { fingerprint, partNumber: null, revision: null, firstOpened: 0, lastOpened: 0 };
    try {
      const entry = await loadEntry(fingerprint);
      if (entry) return entry;
      const model = await loadModel(fingerprint);
      if (!model) return { ...unknown, title: "A model that is not stored", bytes: 0 };
      const made = { ...unknown, title: model.title, bytes: sizeOf(model.source) };
      const key = `about:${fingerprint}`;
      await backend.update([key], ([now]) => (now ? {} : { [key]: { version: VERSION, ...made } })).catch(() => {});
      return made;
    } catch {
      return { ...unknown, title: "A model that this version cannot read", bytes: 0 };
    }
  }

  return {
    backend,
    loadModel,
    loadEntry,
    /** The mark of an edit stays, even if the model comes again without it. */
    storeModel(model: StoredModel, identity: Pick<ModelEntry, "fingerprint" | "partNumber" | "revision">) {
      const modelKey = `model:${identity.fingerprint}`;
      const entryKey = `about:${identity.fingerprint}`;
      return backend.update([modelKey, entryKey], ([storedModel, storedEntry]) => {
        const editedFrom = model.editedFrom ?? ofKnownVersion<StoredModel>(storedModel)?.editedFrom;
        const now = Date.now();
        const firstOpened = ofKnownVersion<ModelEntry>(storedEntry)?.firstOpened ?? (storedModel ? 0 : now);
        const entry = { ...identity, title: model.title, editedFrom, bytes: sizeOf(model.source), firstOpened };
        ofKnownVersion(storedModel);
        return {
          [modelKey]: { version: VERSION, ...model, editedFrom },
          [entryKey]: { version: VERSION, ...entry, lastOpened: now },
        };
      });
    },
    /** Every model that anything is stored for, the last opened first. */
    async listModels(): Promise<ModelEntry[]> {
      const keys = await backend.keys();
      const fingerprints = keys.flatMap((key) => /^(?:model|readings|inspection):([^:]+)/.exec(key)?.[1] ?? []);
      const entries = await Promise.all([...new Set(fingerprints)].map(entryFor));
      return entries.sort((a, b) => b.lastOpened - a.lastOpened);
    },
    /** With its inspections, views and drafts. Gives a function that puts them all back. */
    async deleteModel(fingerprint: string): Promise<() => Promise<void>> {
      const keys = (await backend.keys()).filter((key) => key.split(":")[1] === fingerprint);
      let deleted: unknown[] = [];
      await backend.update(keys, (records) => {
        deleted = records;
        return Object.fromEntries(keys.map((key) => [key, undefined]));
      });
      const textKeys = ["view", "draft", "inspection"].map((kind) => `transect:${kind}:${fingerprint}`);
      const texts = textKeys.map((key) => ({ key, text: getText(key) }));
      for (const key of textKeys) backend.changeTexts(key, () => undefined);
      for (const key of [LAST_MODEL, LAST_EDITED])
        backend.changeTexts(key, (text) => (text === fingerprint ? undefined : text));
      backend.announce(fingerprint);
      return async () => {
        await backend.update(keys, (now) => Object.fromEntries(keys.map((key, at) => [key, now[at] ?? deleted[at]])));
        for (const { key, text } of texts) if (text !== undefined) backend.setText(key, text);
        backend.announce(fingerprint);
      };
    },

    lastFingerprint: () => getText(LAST_MODEL),
    storeLastFingerprint: (fingerprint: string) => backend.setText(LAST_MODEL, fingerprint),
    loadView: (fingerprint: string) => getText(viewKey(fingerprint)),
    /** A view that still holds settings is their only copy, so it stays until they have been migrated. */
    storeView(fingerprint: string, view: string): void {
      const key = viewKey(fingerprint);
      if (!backend.getTexts(key).some(withoutSettings)) backend.setText(key, view);
    },
    lastInspection: (fingerprint: string) => getText(`transect:inspection:${fingerprint}`),
    storeLastInspection: (fingerprint: string, id: string) => backend.setText(`transect:inspection:${fingerprint}`, id),

    lastEdited: () => getText(LAST_EDITED),
    storeLastEdited: (fingerprint: string) => backend.setText(LAST_EDITED, fingerprint),
    /** Empty if there is none. */
    loadDraft: (fingerprint: string) => getText(`transect:draft:${fingerprint}`) ?? "",
    storeDraft: (fingerprint: string, text: string) => backend.setText(`transect:draft:${fingerprint}`, text),
    loadDraftFiles: async (fingerprint: string) =>
      (await load<{ files: NamedFile[] }>(`draft:${fingerprint}`))?.files ?? [],
    storeDraftFiles: (fingerprint: string, files: NamedFile[]) =>
      backend.update([], () => ({ [`draft:${fingerprint}`]: { version: VERSION, files } })),
  };
}
