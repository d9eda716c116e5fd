/** What every task shares: the engine, the open model and its draft, the view of it, and ways to tell the user. */

import type { Engine } from "../engine/engine.ts";
import { createActivity } from "./activity.ts";
import { createDialogStore } from "./dialogs.ts";
import { createDraftStore } from "./draft.ts";
import { createFileLoader } from "./files.ts";
import { createModelStore } from "./model.ts";
import { createNoticeStore } from "./notices.ts";
import { createProvenance } from "./provenance.ts";
import { createQueries } from "./query.ts";
import { createSavedView } from "./saved-view.ts";
import type { PageStorage } from "./storage.ts";
import { createViewStore } from "./view.ts";

export type Workspace = ReturnType<typeof createWorkspace>;

/** Whoever made the engine and the storage disposes of them. */
export function createWorkspace(engine: Engine, storage: PageStorage) {
  const activity = createActivity();
  const notices = createNoticeStore();
  const dialogs = createDialogStore();
  const savedView = createSavedView();
  const models = createModelStore(notices);
  const provenance = createProvenance(storage, models);
  const view = createViewStore(savedView, models);
  const files = createFileLoader(engine.session);
  const draft = createDraftStore({ session: engine.session, storage, activity, notices, models, savedView, files });
  const queries = createQueries({
    restarts: engine.restarts,
    opened: models.opened,
    isModelStale: draft.isModelStale,
    busyWith: activity.busyWith,
  });
  function dispose(): void {
    files.waitingFor.peek()?.cancel();
    queries.dispose();
  }
  return {
    engine,
    storage,
    activity,
    notices,
    dialogs,
    savedView,
    models,
    provenance,
    view,
    files,
    draft,
    queries,
    dispose,
  };
}
