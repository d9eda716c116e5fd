import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { ExportContext } from "../export/context.ts";
import { InspectionContext } from "../inspection/context.ts";
import { Inspector } from "../inspection/pane/Inspector.tsx";
import { ViewerContext } from "../viewer/context.ts";
import { PlotPane } from "../viewer/plots/PlotPane.tsx";
import { SectionView } from "../viewer/section/SectionView.tsx";
import { SolidView } from "../viewer/solid/SolidView.tsx";
import { useActivity, useDraft, useModel, WorkspaceContext } from "../workspace/context.ts";
import { PageContext, usePage } from "./context.ts";
import { Dialogs } from "./Dialogs.tsx";
import { droppedFiles } from "./dropped.ts";
import { EditorOrRegions, NoVerdict } from "./Editing.tsx";
import { Header } from "./Header.tsx";
import { Loading } from "./Loading.tsx";
import { Notices } from "./Notices.tsx";
import type { Page } from "./page.ts";

function DropTarget() {
  const { openFiles } = usePage();
  const isOver = useSignal(false);
  useEffect(() => {
    const follow = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      isOver.value = event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null);
      if (event.type === "drop") droppedFiles(event.dataTransfer).then(openFiles);
    };
    const listening = new AbortController();
    for (const kind of ["dragover", "dragleave", "drop"] as const)
      addEventListener(kind, follow, { signal: listening.signal });
    return () => listening.abort();
  }, [isOver]);
  return isOver.value ? <div class="drop-target">Drop to open</div> : null;
}

/** A component of its own, so that the panes are not rendered again each time that the page turns busy or idle. */
function Main({ children }: { children: preact.ComponentChildren }) {
  const { isOpening, opened } = useModel();
  const { draftError } = useDraft();
  const { isBusy } = useActivity();
  return (
    <main class={draftError.value ? "stale" : undefined} aria-busy={!opened.value || isOpening.value || isBusy.value}>
      {children}
    </main>
  );
}

function Shell() {
  const { opened } = useModel();
  const { draftError } = useDraft();
  return (
    <>
      <Header />
      <Main>
        {opened.value ? (
          <>
            <EditorOrRegions />
            <SolidView />
            <SectionView />
            <PlotPane />
            {draftError.value ? <NoVerdict /> : <Inspector />}
          </>
        ) : (
          <Loading />
        )}
      </Main>
      <Dialogs />
      <Notices />
      <DropTarget />
    </>
  );
}

/** Shows a page, and gives each of its stores to the components below. */
export function App({ page }: { page: Page }) {
  return (
    <PageContext.Provider value={page}>
      <WorkspaceContext.Provider value={page.workspace}>
        <InspectionContext.Provider value={page.inspection}>
          <ViewerContext.Provider value={page.viewer}>
            <ExportContext.Provider value={page.exporting}>
              <Shell />
            </ExportContext.Provider>
          </ViewerContext.Provider>
        </InspectionContext.Provider>
      </WorkspaceContext.Provider>
    </PageContext.Provider>
  );
}
