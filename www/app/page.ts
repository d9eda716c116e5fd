/** Makes all the state of one page. It touches nothing but what it is given, so several can live side by side. */

import { createEditorLoader } from "../editor/loader.ts";
import type { Engine } from "../engine/engine.ts";
import { createExportStore } from "../export/store.ts";
import { createInspectionStore } from "../inspection/store.ts";
import { createViewerStore } from "../viewer/store.ts";
import { createStorage, type StorageBackend } from "../workspace/storage.ts";
import { createWorkspace } from "../workspace/workspace.ts";
import type { Address } from "./address.ts";
import { createOpener } from "./opening.ts";
import { createRecentStore } from "./recent.ts";
import { createRecovery } from "./recovery.ts";

export interface PageDependencies {
  engine: Engine;
  backend: StorageBackend;
  address: Address;
}

export type Page = ReturnType<typeof createPage>;

/** No model is open until `start` is called. Whoever made the dependencies disposes of them. */
export function createPage({ engine, backend, address }: PageDependencies) {
  const workspace = createWorkspace(engine, createStorage(backend));
  const inspection = createInspectionStore(workspace);
  const exporting = createExportStore(workspace);
  const editor = createEditorLoader(workspace);
  const opener = createOpener(workspace, inspection, address);
  const recovery = createRecovery(workspace);
  const viewer = createViewerStore(workspace, {
    reopenInUnit: opener.reopenInUnit,
    changeSetting: (path, value) =>
      workspace.activity.busyWith(editor.load).then(
        ({ set }) => set(path, value),
        (cause) => workspace.notices.reportProblem("Cannot load the editor", cause),
      ),
  });
  return {
    workspace,
    inspection,
    viewer,
    exporting,
    editor,
    recent: createRecentStore(workspace, inspection),
    start: opener.start,
    openFiles: opener.openFiles,
    openExample: opener.openExample,
    openStored: opener.openStored,
    restartEngine: recovery.restartEngine,
    dispose() {
      for (const store of [viewer, recovery, opener, editor, exporting, inspection, workspace]) store.dispose();
    },
  };
}
