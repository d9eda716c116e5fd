/** Brings the open model up to its draft, and keeps the draft against a closed tab. */

import { batch } from "@preact/signals";
import { asEngineError, engine, type ModelSource } from "../engine/engine.ts";
import { readFile } from "./arrivals.ts";
import { drafted, earlierEdits, fault, isEdited, isEditing, source } from "./draft.ts";
import { carryView } from "./kept.ts";
import { model, opened } from "./model.ts";
import { notify } from "./notices.ts";
import { attempt } from "./open.ts";
import * as storage from "./storage.ts";

const NOT_KEPT = "This browser is not keeping your edits. Save them before you close the tab.";

let tried: ModelSource | undefined;
let latest: Promise<unknown> = Promise.resolve();

/** Settles when the engine has accepted or refused all edits so far. */
export const revised = () => latest;

/** Drafts that were outdated before their turn are never tried. */
async function catchUp(): Promise<void> {
  const wanted = drafted.value;
  if (!wanted || (wanted === tried && fault.value)) return;
  tried = wanted;
  try {
    const before = model.value;
    const summary = wanted === before.source ? undefined : await engine.open(wanted);
    batch(() => {
      fault.value = undefined;
      if (!summary) return;
      carryView(before, summary);
      opened.value = { ...before, ...summary, source: wanted, title: summary.name ?? before.title };
    });
  } catch (cause) {
    fault.value = asEngineError(cause);
  }
}

export function revise(next: ModelSource): void {
  const { fingerprint } = model.peek().received;
  drafted.value = next;
  storage.storeLastEdited(fingerprint);
  if (!storage.storeDraft(fingerprint, isEdited.peek() ? next.text : "") && isEdited.peek()) notify(NOT_KEPT);
  latest = attempt("Cannot apply the edit", catchUp);
}

/** Makes a file available to the text. Gives its name, which no other file has and an expression can quote. */
export async function addFile(file: File): Promise<string> {
  const { received } = model.value;
  const { name: given, bytes } = await readFile(file.name, file, { isAlone: true });
  if (received !== model.value.received) throw new Error("another model was opened meanwhile");
  const { text, files } = source.value;
  const plain = given.replace(/[^\p{L}\p{N} ._-]/gu, "_");
  let name = plain;
  for (let number = 2; files.some((other) => other.name === name); number++) name = `${number}-${plain}`;
  revise({ text, files: [...files, { name, bytes }] });
  const added = source.value.files.filter((other) => !received.source.files.includes(other));
  storage.storeDraftFiles(received.fingerprint, added).catch(() => notify(NOT_KEPT));
  return name;
}

export async function restoreEdits(): Promise<void> {
  const [text, { received }] = [earlierEdits.value, model.value];
  const added = await storage.loadDraftFiles(received.fingerprint).catch(() => []);
  if (!text || received !== model.value.received) return;
  earlierEdits.value = "";
  revise({ text, files: [...received.source.files, ...added] });
  isEditing.value = true;
}

/** Starts the page. If that brings back the model that was being edited, the edits come back with it. */
export async function resumeEdits(start: () => Promise<void>): Promise<void> {
  const wasEdited = location.hash || location.search ? undefined : storage.lastEdited();
  await start();
  if (wasEdited && wasEdited === opened.value?.received.fingerprint) await restoreEdits();
}
