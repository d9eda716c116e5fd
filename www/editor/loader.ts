/** Fetches the editor's code, and makes its store, when they are first needed. Most visitors never edit. */

import { onceSuccessful } from "../engine/module.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { EditorStore } from "./store.ts";

export function createEditorLoader(workspace: Workspace) {
  let store: EditorStore | undefined;
  let isDisposed = false;
  return {
    load: onceSuccessful(async () => {
      const [{ createEditorStore }, bindings] = await Promise.all([
        import("./store.ts"),
        workspace.engine.pageInstance(),
      ]);
      if (isDisposed) throw new Error("the page has been closed");
      store = createEditorStore(workspace, bindings);
      return store;
    }),
    dispose() {
      isDisposed = true;
      store?.dispose();
    },
  };
}
