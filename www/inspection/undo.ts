/** The changes of this tab that replaced work, which can be undone until it is closed. */

import { computed, signal } from "@preact/signals";
import type { Document, DocumentChange } from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { ChoiceStore } from "./choosing.ts";
import { areJudgedAlike } from "./comparing.ts";
import type { DocumentStore } from "./documents.ts";
import { keyOf } from "./records.ts";

export interface Undo {
  /** Of the button. */
  label: string;
  before: Document;
  after: Document;
  /** What undoes it in a document that has had other changes since, if anything does. */
  inverse?: DocumentChange[];
}

export type UndoStore = ReturnType<typeof createUndoStore>;

export function createUndoStore({ notices }: Workspace, documents: DocumentStore, { addBeside }: ChoiceStore) {
  const { record, revise, changed, inTurn } = documents;
  /** The latest last. */
  const undos = signal<(Undo & { key: string })[]>([]);
  const lastUndo = computed(() => undos.value.findLast(({ key }) => record.value && key === keyOf(record.value)));

  function offerUndo(undo: Undo): void {
    if (record.value) undos.value = [...undos.value, { ...undo, key: keyOf(record.value) }];
  }

  /** Later work is never lost to it: what cannot be undone in place comes back as an inspection of its own. */
  async function undo(): Promise<void> {
    const last = lastUndo.value;
    if (!last) return;
    undos.value = undos.value.filter((other) => other !== last);
    let isInPlace = true;
    try {
      await revise(async (now) => {
        const { name, heading } = now;
        if (areJudgedAlike(now, last.after))
          return changed(last.before, [
            { kind: "rename", name },
            { kind: "heading", heading },
          ]);
        isInPlace = last.inverse !== undefined;
        return changed(now, last.inverse ?? []);
      });
      const note = "The inspection had changed since, so its earlier state is opened beside it.";
      const name = `${last.before.name || "Inspection"}, earlier state`;
      if (!isInPlace)
        await inTurn(async () => addBeside(await changed(last.before, [{ kind: "rename", name }]), [note]));
    } catch (cause) {
      notices.reportProblem("Cannot undo that", cause);
    }
  }

  return { lastUndo, offerUndo, undo };
}
