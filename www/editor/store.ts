/** The state of the editor. It brings CodeMirror with it, so `loader.ts` fetches it only when it is needed. */

import { signal } from "@preact/signals";
import type { Bindings } from "../engine/module.ts";
import { download } from "../widgets/download.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { createDocument } from "./document.ts";
import { createFills } from "./forms/fills.ts";
import { createSettingsTree } from "./settings.ts";

export type EditorTab = "forms" | "text" | "part";

export type EditorStore = ReturnType<typeof createEditorStore>;

/** A model must be open. */
export function createEditorStore(workspace: Workspace, bindings: Bindings) {
  const { session } = workspace.engine;
  const { fileStem } = workspace.models;
  const { applied, draftError, source } = workspace.draft;
  const { editedFrom } = workspace.provenance;
  const { reportProblem } = workspace.notices;

  const textDocument = createDocument(workspace, bindings);
  const tree = createSettingsTree({ source, bindings, replaceText: textDocument.replaceText });
  const tab = signal<EditorTab>("forms");

  let picks = Promise.resolve();

  /** Picks one face at a time, so that each pick starts from the list that the last one left. */
  function queuePick(pick: () => Promise<void>): void {
    picks = picks.then(pick);
  }

  /** As a package if the model has files. Text with an error is saved too, on its own. */
  async function save(): Promise<void> {
    try {
      await applied();
      const { text, files } = source.value;
      if (files.length === 0 || draftError.value)
        download(`${fileStem.value}.toml`, new Blob([text], { type: "application/toml" }));
      else
        download(
          `${fileStem.value}.transect`,
          new Blob([await session.package({ base: "", view: "{}", edited_from: editedFrom.value ?? null })]),
        );
    } catch (cause) {
      reportProblem("Cannot save the model", cause);
    }
  }

  return { ...textDocument, ...tree, ...createFills(tree, workspace.models), bindings, tab, queuePick, save };
}
