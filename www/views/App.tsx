import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { fault } from "../state/draft.ts";
import { opened } from "../state/model.ts";
import { isOpening, openFiles } from "../state/open.ts";
import { isWorking } from "../state/query.ts";
import { Dialogs } from "./dialogs/Dialogs.tsx";
import { EditorOrRegions, Withheld } from "./Editing.tsx";
import { Header } from "./Header.tsx";
import { Inspector } from "./inspector/Inspector.tsx";
import { Notices } from "./Notices.tsx";
import { PlotPane } from "./plots/PlotPane.tsx";
import { SectionView } from "./section/SectionView.tsx";
import { SolidView } from "./solid/SolidView.tsx";

function DropTarget() {
  const isOver = useSignal(false);
  useEffect(() => {
    const follow = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      isOver.value = event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null);
      if (event.type === "drop") openFiles([...event.dataTransfer.files]);
    };
    const listening = new AbortController();
    for (const kind of ["dragover", "dragleave", "drop"] as const)
      addEventListener(kind, follow, { signal: listening.signal });
    return () => listening.abort();
  }, [isOver]);
  return isOver.value ? <div class="drop-target">Drop to open</div> : null;
}

/** Apart from the panes, so that they are not rendered again at every question to the engine. */
function Main({ children }: { children: preact.ComponentChildren }) {
  return (
    <main class={fault.value ? "stale" : undefined} aria-busy={!opened.value || isOpening.value || isWorking.value}>
      {children}
    </main>
  );
}

export function App() {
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
            {fault.value ? <Withheld /> : <Inspector />}
          </>
        ) : (
          <p class="starting">Starting…</p>
        )}
      </Main>
      <Dialogs />
      <Notices />
      <DropTarget />
    </>
  );
}
