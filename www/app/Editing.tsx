/** What the page shows of editing before, and apart from, the editor itself. */

import { useSignal, useSignalEffect } from "@preact/signals";
import type { ComponentType } from "preact";
import { Regions } from "../viewer/regions/Regions.tsx";
import { useActivity, useDraft, useModel, useNotices, useProvenance } from "../workspace/context.ts";
import { usePage } from "./context.ts";

export function EditorOrRegions() {
  const { isEditing } = useDraft();
  const { reportProblem } = useNotices();
  const { busyWith } = useActivity();
  const { editor } = usePage();
  const loaded = useSignal<ComponentType | undefined>(undefined);
  useSignalEffect(() => {
    if (!isEditing.value || loaded.peek()) return;
    busyWith(() => Promise.all([import("../editor/Editor.tsx"), editor.load()])).then(
      ([{ Editor }, store]) => (loaded.value = () => <Editor store={store} />),
      (cause) => {
        isEditing.value = false;
        reportProblem("Cannot load the editor", cause);
      },
    );
  });
  const Loaded = loaded.value;
  return isEditing.value && Loaded ? <Loaded /> : <Regions />;
}

export function EditedMark() {
  const { model } = useModel();
  const { isEdited } = useDraft();
  const original = useProvenance().arrivedEditedFrom.value;
  if (!isEdited.value) {
    return original ? (
      <span class="badge edited" title={`This is an edit of the specification ${original}.`}>
        Edited from {original.slice(0, 8)}
      </span>
    ) : null;
  }
  return (
    <span class="badge edited" title="This is no longer the specification that was received.">
      Edited: no longer {model.value.received.fingerprint.slice(0, 8)}
    </span>
  );
}

/** In place of the inspector, while the model has an error. */
export function NoVerdict() {
  const { isEditing } = useDraft();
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
