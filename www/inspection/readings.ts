/** What the user can do to the readings of the open inspection. */

import { counted, errorText } from "../base/format.ts";
import {
  asEngineError,
  type Document,
  type DocumentChange,
  type Reading,
  type ReadOptions,
  type StoredFile,
} from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { areNumberedAlike } from "./comparing.ts";
import type { DocumentStore } from "./documents.ts";
import type { ProfileStore } from "./profile.ts";
import { isReceived } from "./records.ts";
import type { Undo, UndoStore } from "./undo.ts";

interface Options extends Partial<Pick<Undo, "label" | "inverse">> {
  /** The document in which the user saw the file or the reading that the change names. */
  seen?: Document;
}

export type ReadingStore = ReturnType<typeof createReadingStore>;

export function createReadingStore(
  workspace: Workspace,
  { record, revise, changed }: DocumentStore,
  { offerUndo }: UndoStore,
  { profile }: ProfileStore,
) {
  const { session } = workspace.engine;
  const { notify } = workspace.notices;

  /** Says whether it was done. With a label, it can be undone. */
  async function attempt(edit: (base: Document) => Promise<Document>, { seen, label, inverse }: Options) {
    try {
      const outcome = await revise(edit, { numberedAs: seen });
      if (outcome && label) offerUndo({ ...outcome, label, inverse });
      return true;
    } catch (cause) {
      notify(errorText(asEngineError(cause)));
      return false;
    }
  }

  const change = (changes: DocumentChange[], options: Options = {}) =>
    attempt((base) => changed(base, changes), options);

  /** A reading that is added to someone else's inspection must not go out under their name. */
  function measurer() {
    if (!record.value || !isReceived(record.value)) return undefined;
    return { inspector: profile.value?.inspector ?? "", laboratory: profile.value?.laboratory ?? "" };
  }

  function removeFile(seen: Document, file: number) {
    const stored = seen.files[file];
    const inverse: DocumentChange[] | undefined = stored && [{ kind: "addFile", stored }];
    return change([{ kind: "removeFile", file }], { seen, label: `Restore ${stored?.file}`, inverse });
  }

  /** The places are in rising order. */
  function removeTyped(seen: Document, places: number[]) {
    const removed = places.flatMap((place) => seen.typed[place] ?? []);
    // Adding a reading again would not bring back its reason for being set aside, or who took it.
    const inverse = removed.some(({ set_aside, measured_by }) => set_aside || measured_by)
      ? undefined
      : removed.map(({ reading }): DocumentChange => ({ kind: "addTyped", reading }));
    const removals = places.toReversed().map((typed): DocumentChange => ({ kind: "removeTyped", typed }));
    return change(removals, { seen, label: `Restore ${counted(places.length, "reading")}`, inverse });
  }

  async function mergeIn(other: Document): Promise<void> {
    let isNew = false;
    const merge = async (base: Document) => {
      const merged = await session.mergeInspections(base, other);
      isNew = !areNumberedAlike(base, merged);
      return merged;
    };
    if (!(await attempt(merge, { label: "Undo the merge" }))) return;
    const hasSetAside = other.files.some((it) => it.set_aside?.length) || other.typed.some((it) => it.set_aside);
    if (!isNew) notify("Its readings are all here already.");
    else if (hasSetAside) notify("Readings that a merge adds all count, even if they were set aside before.");
  }

  return {
    addFile: (stored: StoredFile) => change([{ kind: "addFile", stored, by: measurer() }]),
    addTyped: (reading: Reading) => change([{ kind: "addTyped", reading, by: measurer() }]),
    removeFile,
    removeTyped,
    readAgain: (seen: Document, file: number, options: ReadOptions) =>
      change([{ kind: "fileOptions", file, options }], { seen, label: `Read ${seen.files[file]?.file} as before` }),
    setAside: (seen: Document, reading: number, reason: string) =>
      change([{ kind: "setAside", reading, reason }], { seen }),
    countAgain: (seen: Document, reading: number) =>
      change([{ kind: "restore", reading }], { seen, label: `Set reading ${reading + 1} aside again` }),
    /** `null` is no serial number. */
    changeSerial: (from: string | null, to: string | null, { canUndo = true } = {}) =>
      change([{ kind: "serial", from, to }], { label: canUndo ? "Undo the change of serial number" : undefined }),
    mergeIn,
  };
}
