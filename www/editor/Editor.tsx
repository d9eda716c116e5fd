/** The editor. Nothing in this folder is loaded until Edit is pressed. */

import { redo, undo } from "@codemirror/commands";
import { computed, signal } from "@preact/signals";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { fault, isEdited } from "../state/draft.ts";
import { sentence, sentenceIfWords } from "../state/format.ts";
import { model } from "../state/model.ts";
import { Regions } from "../views/Regions.tsx";
import { Choice } from "../widgets/Choice.tsx";
import { depths, goToFault, host, replaceText, view } from "./document.ts";
import { Forms } from "./forms/Forms.tsx";
import { save } from "./save.ts";
import "./editor.css";

const TABS = { forms: "Forms", text: "Text", part: "Part" };

const tab = signal<keyof typeof TABS>("forms");
const receivedAs = computed(() => model.value.received.fingerprint);

function Text() {
  const place = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    place.current?.append(host);
    view.requestMeasure();
  }, []);
  return <div ref={place} class="text-place" />;
}

function Status() {
  const error = fault.value;
  const show = () => {
    tab.value = "text";
    requestAnimationFrame(goToFault);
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

export function Editor() {
  useEffect(() => {
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  return (
    <section class="pane editor" aria-label="Editor">
      <div class="toolbar">
        <Choice label="View of the model" options={TABS} value={tab.value} onChange={(name) => (tab.value = name)} />
        <span class="actions">
          <button type="button" class="quiet" disabled={depths.value.undo === 0} onClick={() => undo(view)}>
            Undo
          </button>
          <button type="button" class="quiet" disabled={depths.value.redo === 0} onClick={() => redo(view)}>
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
      {tab.value === "forms" ? <Forms key={receivedAs.value} /> : tab.value === "text" ? <Text /> : <Regions />}
      <Status />
    </section>
  );
}
