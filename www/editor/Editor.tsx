/** The editor. It is fetched when Edit is first pressed. */

import { redo, undo } from "@codemirror/commands";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { sentence, sentenceIfWords } from "../base/format.ts";
import { Regions } from "../viewer/regions/Regions.tsx";
import { Choice } from "../widgets/Choice.tsx";
import { useDraft, useModel } from "../workspace/context.ts";
import { EditorContext, useEditor } from "./context.ts";
import { Forms } from "./forms/Forms.tsx";
import type { EditorStore, EditorTab } from "./store.ts";
import "./editor.css";

const TABS: Record<EditorTab, string> = { forms: "Forms", text: "Text", part: "Part" };

function Text() {
  const { host, view } = useEditor();
  const place = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    place.current?.append(host);
    view.requestMeasure();
  }, []);
  return <div ref={place} class="text-place" />;
}

function Status() {
  const { model } = useModel();
  const { draftError } = useDraft();
  const { goToError, tab } = useEditor();
  const error = draftError.value;
  const show = () => {
    tab.value = "text";
    requestAnimationFrame(goToError);
  };
  return (
    <div class="editor-status" role="status" aria-label="Problems">
      {error && (
        <p class="error">
          {error.place && !error.file && (
            <button type="button" class="link" onClick={show}>
              Line {error.place.line}
            </button>
          )}{" "}
          {sentenceIfWords(error.message)}
        </p>
      )}
      {!error &&
        tab.value !== "part" &&
        model.value.warnings.map((warning) => (
          <p key={warning} class="warning">
            {sentence(warning)}
          </p>
        ))}
    </div>
  );
}

function EditorPane() {
  const { model } = useModel();
  const { isEdited } = useDraft();
  const { historyDepth, replaceText, save, tab, view } = useEditor();
  /** Fields outside the editor keep their own undo. */
  function onKey(event: KeyboardEvent): void {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || event.defaultPrevented) return;
    const key = event.key.toLowerCase();
    const isElsewhere = event.target instanceof Element && event.target.closest("dialog, input:not(.editor input)");
    if (key === "s") save();
    else if (isElsewhere || !["y", "z"].includes(key)) return;
    else (key === "y" || event.shiftKey ? redo : undo)(view);
    event.preventDefault();
  }

  useEffect(() => {
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  return (
    <section class="pane editor" aria-label="Editor">
      <div class="toolbar">
        <Choice label="View of the model" options={TABS} value={tab.value} onChange={(name) => (tab.value = name)} />
        <span class="actions">
          <button type="button" class="quiet" disabled={historyDepth.value.undo === 0} onClick={() => undo(view)}>
            Undo
          </button>
          <button type="button" class="quiet" disabled={historyDepth.value.redo === 0} onClick={() => redo(view)}>
            Redo
          </button>
          <button
            type="button"
            class="quiet"
            title="Go back to the model as it was received"
            disabled={!isEdited.value}
            onClick={() => replaceText(model.value.received.source.text)}
          >
            Revert
          </button>
          <button type="button" onClick={save}>
            Save
          </button>
        </span>
      </div>
      {tab.value === "forms" ? (
        <Forms key={model.value.received.fingerprint} />
      ) : tab.value === "text" ? (
        <Text />
      ) : (
        <Regions />
      )}
      <Status />
    </section>
  );
}

export function Editor({ store }: { store: EditorStore }) {
  return (
    <EditorContext.Provider value={store}>
      <EditorPane />
    </EditorContext.Provider>
  );
}
