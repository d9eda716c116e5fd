/** What the page shows of editing before, and apart from, the editor itself. */

import { signal, useSignalEffect } from "@preact/signals";
import type { ComponentType } from "preact";
import { isEdited, isEditing } from "../state/draft.ts";
import { model } from "../state/model.ts";
import { reportProblem } from "../state/notices.ts";
import { Regions } from "./Regions.tsx";

const loaded = signal<ComponentType | undefined>(undefined);

export function EditorOrRegions() {
  useSignalEffect(() => {
    if (!isEditing.value) return;
    import("../editor/Editor.tsx").then(
      ({ Editor }) => (loaded.value = Editor),
      (cause) => {
        isEditing.value = false;
        reportProblem("Cannot load the editor", cause);
      },
    );
  });
  const Editor = loaded.value;
  return isEditing.value && Editor ? <Editor /> : <Regions />;
}

export function EditedMark() {
  if (!isEdited.value) return null;
  return (
    <span class="badge edited" title="This is no longer the specification that was received.">
      Edited: no longer {model.value.received.fingerprint.slice(0, 8)}
    </span>
  );
}

/** In place of the inspector, while the model has an error. */
export function Withheld() {
  return (
    <section class="pane side inspector withheld" aria-label="Inspection">
      <h2>No verdict</h2>
      <p>The model has an error, and the pictures show it as it last was. Your readings are kept.</p>
      {!isEditing.value && (
        <button type="button" onClick={() => (isEditing.value = true)}>
          Show the error
        </button>
      )}
    </section>
  );
}
