/**
 * The text that is being edited. CodeMirror holds it even while the forms are shown, so that one
 * history serves both.
 */

import { autocompletion, type CompletionContext, closeBrackets } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory, redoDepth, undoDepth } from "@codemirror/commands";
import { bracketMatching, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { computed, effect, signal } from "@preact/signals";
import { sentence } from "../base/format.ts";
import type { EngineError } from "../engine/engine.ts";
import type { Bindings } from "../engine/module.ts";
import type { Workspace } from "../workspace/workspace.ts";
import styles from "./text.css?inline";

const FORM_EVENT = "input.type.form";

/** An error's column counts characters, and the editor counts UTF-16 units. */
function offsetOf(doc: Text, { place, file }: EngineError): number {
  if (!place || file) return 0;
  const line = doc.line(Math.min(place.line, doc.lines));
  return line.from + [...line.text].slice(0, place.column - 1).join("").length;
}

function diagnosticOf(state: EditorState, error: EngineError): Diagnostic {
  const from = offsetOf(state.doc, error);
  const to = Math.min(Math.max(state.wordAt(from)?.to ?? 0, from + 1), state.doc.lineAt(from).to);
  return { from, to, severity: "error", message: sentence(error.message) };
}

export function createDocument(
  { models: { model }, draft: { draftError, source, revise } }: Workspace,
  bindings: Bindings,
) {
  /** How many steps can be undone and redone. */
  const historyDepth = signal({ undo: 0, redo: 0 });

  function complete({ state, pos, explicit }: CompletionContext) {
    const { typed, options } = bindings.completions(state.sliceDoc(0, pos), state.sliceDoc(pos));
    if (!explicit && !/^\D/.test(typed)) return null;
    return {
      from: pos - typed.length,
      options: options.map(({ detail, ...option }) => ({ ...option, detail: detail ?? undefined })),
      validFor: /^\w+$/,
    };
  }

  const extensions = [
    history({ joinToEvent: (change, isAdjacent) => isAdjacent || change.isUserEvent(FORM_EVENT) }),
    lineNumbers(),
    lintGutter(),
    highlightActiveLine(),
    bracketMatching(),
    closeBrackets(),
    autocompletion({ override: [complete], icons: false }),
    StreamLanguage.define(toml),
    syntaxHighlighting(classHighlighter),
    keymap.of([...defaultKeymap, ...historyKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "Model text" }),
    EditorView.updateListener.of(({ docChanged, state }) => {
      historyDepth.value = { undo: undoDepth(state), redo: redoDepth(state) };
      const text = docChanged ? state.doc.toString() : undefined;
      if (text !== undefined && text !== source.peek().text) revise({ ...source.peek(), text });
    }),
  ];

  /** In a shadow root CodeMirror adopts its style sheet, where it would otherwise need an inline one. */
  const host = Object.assign(document.createElement("div"), { className: "model-text" });
  const root = host.attachShadow({ mode: "open" });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(styles);
  root.adoptedStyleSheets = [sheet];

  const view = new EditorView({ parent: root, root });

  let lastField: string | undefined;

  /** Replaces only what differs. Quick changes to one field are undone together. */
  function replaceText(text: string, field?: string): void {
    const old = view.state.doc.toString();
    if (text === old) return;
    const shortest = Math.min(old.length, text.length);
    let from = 0;
    let sameAtEnd = 0;
    while (from < shortest && old[from] === text[from]) from++;
    while (sameAtEnd < shortest - from && old.at(-1 - sameAtEnd) === text.at(-1 - sameAtEnd)) sameAtEnd++;
    const annotations = field !== undefined && field === lastField ? [] : [isolateHistory.of("before")];
    lastField = field;
    const changes = { from, to: old.length - sameAtEnd, insert: text.slice(from, text.length - sameAtEnd) };
    view.dispatch({ changes, annotations, userEvent: FORM_EVENT });
  }

  function goToError(): void {
    if (draftError.value)
      view.dispatch({ selection: { anchor: offsetOf(view.state.doc, draftError.value) }, scrollIntoView: true });
    view.focus();
  }

  const received = computed(() => model.value.received);
  let shown: typeof received.value | undefined;

  const stopFollowingText = effect(() => {
    const { text } = source.value;
    if (shown !== received.value) {
      shown = received.value;
      view.setState(EditorState.create({ doc: text, extensions }));
      historyDepth.value = { undo: 0, redo: 0 };
    }
    replaceText(text);
  });

  const stopMarkingErrors = effect(() => {
    const error = draftError.value;
    // The editor cannot be changed while it is reporting a change.
    queueMicrotask(() => view.dispatch(setDiagnostics(view.state, error ? [diagnosticOf(view.state, error)] : [])));
  });

  function dispose(): void {
    stopFollowingText();
    stopMarkingErrors();
    view.destroy();
  }

  return { historyDepth, host, view, replaceText, goToError, dispose };
}
