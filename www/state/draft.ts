/** Edits to the open model, which run ahead of it until the engine has accepted them. */

import { computed, signal } from "@preact/signals";
import type { EngineError, ModelSource } from "../engine/engine.ts";
import { model, opened } from "./model.ts";
import { loadDraft, storeLastEdited } from "./storage.ts";

export const isEditing = signal(false);
export const drafted = signal<ModelSource | undefined>(undefined);
/** Why the draft does not open. The model on show is then the last one that did. */
export const fault = signal<EngineError | undefined>(undefined);
/** The text of edits from an earlier visit, while they are on offer. */
export const earlierEdits = signal("");

/** The model as the user last left it. */
export const source = computed(() => drafted.value ?? model.value.source);
/** No verdict may be shown while this holds. */
export const isBehind = computed(() => drafted.value !== undefined && drafted.value !== opened.value?.source);
export const isEdited = computed(() => source.value.text !== model.value.received.source.text);

/** For when a model is opened, which is always shown as it was received. */
export function forgetDraft(fingerprint: string): void {
  drafted.value = undefined;
  fault.value = undefined;
  earlierEdits.value = loadDraft(fingerprint);
  storeLastEdited("");
}
