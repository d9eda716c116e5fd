/**
 * The inspection that is open, in step with the browser's storage and with other tabs.
 *
 * The page never edits a document. The engine makes the changed one, and that is stored by compare and swap. If another
 * tab was first, the change is made again on what that tab stored.
 */

import { batch, computed, signal } from "@preact/signals";
import { asEngineError, type Document, type DocumentChange } from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { areJudgedAlike, areNumberedAlike, isSame } from "./comparing.ts";
import type { Keeper } from "./keeping.ts";
import type { ProfileStore } from "./profile.ts";
import { type InspectionRecord, isReceived, keyOf, newRecord, randomId } from "./records.ts";

/** Of the inspection that a model starts with. It is the same in every tab, so that they start the same one. */
const FIRST_ID = "first";

export interface ChangeOptions {
  /** For a change that names a file or a reading by its number: the document in which the user saw it. */
  numberedAs?: Document;
  /** For a name or a heading, during whose change the verdict can stay on show. */
  keepsVerdict?: boolean;
}

export type DocumentStore = ReturnType<typeof createDocumentStore>;

export function createDocumentStore(workspace: Workspace, keeper: Keeper, { newDocument }: ProfileStore) {
  const { storage, activity, provenance } = workspace;
  const { session } = workspace.engine;
  const { opened, model } = workspace.models;
  const { notify } = workspace.notices;

  /** Undefined only while a model opens. One that is still empty is not stored. */
  const record = signal<InspectionRecord | undefined>(undefined);
  /** Those that are kept for the open model. */
  const records = signal<InspectionRecord[]>([]);
  /** Why each stored one that is not among them cannot be opened. */
  const refusals = signal<string[]>([]);
  const pendingChanges = signal(0);
  const document = computed(() => record.value?.document);

  let queue: Promise<unknown> = Promise.resolve();

  /** Runs work on the inspections after all such work that was asked for before. */
  function inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = activity.busyWith(() => queue.then(work));
    queue = done.catch(() => {});
    return done;
  }

  const isOfOpenModel = ({ fingerprint }: InspectionRecord) => opened.peek()?.received.fingerprint === fingerprint;

  function show(shown: InspectionRecord): void {
    if (!isOfOpenModel(shown)) return;
    storage.storeLastInspection(shown.fingerprint, shown.id);
    record.value = shown;
  }

  /** Stores it and shows it. Says whether it did, which it does not if another tab has changed it. */
  async function keepAndShow(next: InspectionRecord): Promise<boolean> {
    // Another tab may have deleted the model, without which this could not be opened again.
    const needsModel = next.stamp === "" && !(await storage.loadEntry(next.fingerprint).catch(() => true));
    if (needsModel && isOfOpenModel(next)) await provenance.storeOpenModel().catch(keeper.warnNotKept);
    const kept = await keeper.keep(next);
    if (kept && isOfOpenModel(kept)) {
      batch(() => {
        records.value = [kept, ...records.value.filter(({ id }) => id !== kept.id)].sort(
          (a, b) => b.changed - a.changed,
        );
        show(kept);
      });
    }
    return kept !== undefined;
  }

  /** The engine reads each strictly, so that nothing of a newer Transect's is shown in part, or overwritten. */
  async function listRecords(): Promise<void> {
    const { fingerprint } = model.peek().received;
    const listing = await keeper.list(fingerprint);
    const readable: InspectionRecord[] = [];
    for (const stored of listing.records) {
      const known = records.peek().find(({ id, stamp }) => id === stored.id && stamp === stored.stamp);
      try {
        if (!known) await session.changeInspection(stored.document, { kind: "rename", name: "" });
        readable.push(known ?? stored);
      } catch (cause) {
        listing.refusals.push(asEngineError(cause).message);
      }
    }
    if (opened.peek()?.received.fingerprint !== fingerprint) return;
    batch(() => {
      records.value = readable;
      refusals.value = listing.refusals;
    });
  }

  /** It is stored when it is first changed. */
  async function showEmpty(): Promise<void> {
    const { fingerprint } = model.peek().received;
    const isTaken = refusals.peek().length > 0 || records.peek().some(({ id }) => id === FIRST_ID);
    show(newRecord(fingerprint, isTaken ? randomId() : FIRST_ID, "own", await newDocument()));
  }

  /** The one with this id, else the user's own latest, else any. So one that was received never takes their place. */
  async function showStored(id?: string): Promise<void> {
    const all = records.peek();
    const own = all.filter((other) => !isReceived(other));
    const last = storage.lastInspection(model.peek().received.fingerprint);
    const chosen = all.find((it) => it.id === id) ?? own.find((it) => it.id === last) ?? own[0] ?? all[0];
    if (chosen) show(chosen);
    else await showEmpty();
  }

  /** Takes up what other tabs, or the list of recent work, have done. */
  async function catchUp(): Promise<void> {
    if (!record.peek()) return;
    await listRecords();
    const shown = record.peek();
    if (!shown) return;
    const stored = records.peek().find(({ id }) => id === shown.id);
    if (stored) {
      record.value = stored;
    } else if (shown.stamp !== "" || keeper.isUnsaved(shown)) {
      notify("The inspection that was open has been deleted, or can no longer be read.");
      await showStored();
    }
  }

  /** Replaces the record that is open now with what `edit` makes of it, if anything. */
  function reviseRecord(edit: (base: InspectionRecord) => Promise<InspectionRecord | undefined>): Promise<void> {
    const target = record.peek();
    const stillOpen = () => {
      const now = record.peek();
      if (!target || !now || keyOf(now) !== keyOf(target)) throw new Error("that inspection is no longer open");
      return now;
    };
    return inTurn(async () => {
      for (;;) {
        const next = await edit(stillOpen());
        // The engine checks a change against whichever model it holds.
        stillOpen();
        if (!next || (await keepAndShow(next))) return;
        await catchUp();
      }
    });
  }

  /** Gives the document before and after. `edit` may be called again, with another tab's document. */
  async function revise(edit: (base: Document) => Promise<Document>, options: ChangeOptions = {}) {
    const weight = options.keepsVerdict ? 0 : 1;
    let outcome: { before: Document; after: Document } | undefined;
    pendingChanges.value = pendingChanges.peek() + weight;
    await activity.busyWith(() =>
      reviseRecord(async (base) => {
        const before = base.document;
        if (options.numberedAs && !areNumberedAlike(options.numberedAs, before))
          throw new Error("the readings have changed meanwhile, perhaps in another tab. Look at them and try again");
        const after = await edit(before);
        outcome = isSame(before, after) ? undefined : { before, after };
        const verdict = areJudgedAlike(before, after) ? base.verdict : null;
        return outcome && { ...base, document: after, changed: Date.now(), hasCopy: false, verdict };
      }).finally(() => (pendingChanges.value = pendingChanges.peek() - weight)),
    );
    return outcome;
  }

  async function changed(base: Document, changes: DocumentChange[]): Promise<Document> {
    let next = base;
    for (const change of changes) next = await session.changeInspection(next, change);
    return next;
  }

  const refresh = () => inTurn(catchUp);
  const dispose = storage.backend.listen((fingerprint) => {
    if (fingerprint === opened.peek()?.received.fingerprint) refresh().catch(() => {});
  });

  return {
    record,
    records,
    refusals,
    document,
    /** The document, unless a change that bears on verdicts is on its way. */
    settled: computed(() => (pendingChanges.value > 0 ? undefined : document.value)),
    inTurn,
    /** Settles when every change that has been asked for is made or refused. */
    whenChanged: () => queue,
    listRecords,
    showStored,
    showEmpty,
    keepAndShow,
    refresh,
    reviseRecord,
    revise,
    changed,
    dispose,
  };
}
