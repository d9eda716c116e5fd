/** Edits to the open model. They run ahead of it until the engine has accepted them, and outlast a closed tab. */

import { batch, computed, signal } from "@preact/signals";
import { type AsyncSession, asEngineError, type EngineError, type ModelSource } from "../engine/engine.ts";
import type { Activity } from "./activity.ts";
import type { FileLoader } from "./files.ts";
import type { ModelStore } from "./model.ts";
import type { NoticeStore } from "./notices.ts";
import type { SavedView } from "./saved-view.ts";
import type { PageStorage } from "./storage.ts";

const NOT_STORED = "This browser is not keeping your edits. Save them before you close the tab.";

interface Dependencies {
  session: AsyncSession;
  storage: PageStorage;
  activity: Activity;
  notices: NoticeStore;
  models: ModelStore;
  savedView: SavedView;
  files: FileLoader;
}

export type DraftStore = ReturnType<typeof createDraftStore>;

export function createDraftStore(dependencies: Dependencies) {
  const { session, storage, activity, savedView } = dependencies;
  const { model, opened, changeModel } = dependencies.models;
  const { notify } = dependencies.notices;
  const { readFile } = dependencies.files;

  const isEditing = signal(false);
  const draft = signal<ModelSource | undefined>(undefined);
  /** Why the draft does not open. The model on show is then the last one that did. */
  const draftError = signal<EngineError | undefined>(undefined);
  /** The text of edits from an earlier visit, while they are on offer. */
  const earlierEdits = signal("");

  /** The model as the user last left it. */
  const source = computed(() => draft.value ?? model.value.source);
  /** Whether the model on show is not yet the draft. No verdict may be shown while this holds. */
  const isModelStale = computed(() => draft.value !== undefined && draft.value !== opened.value?.source);
  const isEdited = computed(() => source.value.text !== model.value.received.source.text);

  /** For when a model is opened, which is always shown as it was received. */
  function forgetDraft(fingerprint: string): void {
    draft.value = undefined;
    draftError.value = undefined;
    earlierEdits.value = storage.loadDraft(fingerprint);
    storage.storeLastEdited("");
  }

  let tried: ModelSource | undefined;
  let latest: Promise<unknown> = Promise.resolve();

  /** Settles when the engine has accepted or refused all edits so far. */
  const applied = () => latest;

  /** Drafts that were outdated before their turn are never tried. */
  async function applyDraft(): Promise<void> {
    const wanted = draft.value;
    if (!wanted || (wanted === tried && draftError.value)) return;
    tried = wanted;
    try {
      const before = model.value;
      const summary = wanted === before.source ? undefined : await session.open(wanted);
      batch(() => {
        draftError.value = undefined;
        if (!summary) return;
        savedView.carryOverView(before, summary);
        opened.value = { ...before, ...summary, source: wanted, title: summary.name ?? before.title };
      });
    } catch (cause) {
      draftError.value = asEngineError(cause);
    }
  }

  function revise(next: ModelSource): void {
    const { fingerprint } = model.peek().received;
    draft.value = next;
    storage.storeLastEdited(fingerprint);
    if (!storage.storeDraft(fingerprint, isEdited.peek() ? next.text : "") && isEdited.peek()) notify(NOT_STORED);
    latest = changeModel("Cannot apply the edit", applyDraft);
  }

  /** Makes a file available to the text. Gives its name, which no other file has and an expression can quote. */
  async function addFile(file: File): Promise<string> {
    const { received } = model.value;
    const { name: given, bytes } = await readFile(file.name, file, { isAlone: true });
    if (received !== model.value.received) throw new Error("another model was opened meanwhile");
    const { text, files } = source.value;
    const plain = given.replace(/[^\p{L}\p{N} ._-]/gu, "_");
    let name = plain;
    for (let number = 2; files.some((other) => other.name === name); number++) name = `${number}-${plain}`;
    revise({ text, files: [...files, { name, bytes }] });
    const added = source.value.files.filter((other) => !received.source.files.includes(other));
    storage.storeDraftFiles(received.fingerprint, added).catch(() => notify(NOT_STORED));
    return name;
  }

  async function restoreEdits(): Promise<void> {
    const text = earlierEdits.value;
    const { received } = model.value;
    const added = await storage.loadDraftFiles(received.fingerprint).catch(() => []);
    if (!text || received !== model.value.received) return;
    earlierEdits.value = "";
    revise({ text, files: [...received.source.files, ...added] });
    isEditing.value = true;
  }

  return {
    isEditing,
    draftError,
    earlierEdits,
    source,
    isModelStale,
    isEdited,
    forgetDraft,
    applied,
    revise,
    addFile,
    restoreEdits: () => activity.busyWith(restoreEdits),
  };
}
