import { useSignalEffect } from "@preact/signals";
import { counted } from "../base/format.ts";
import icon from "../icon.svg";
import { FileButton } from "../widgets/FileButton.tsx";
import { useDialogs, useDraft, useEngine, useModel } from "../workspace/context.ts";
import type { OpenModel } from "../workspace/model.ts";
import { usePage } from "./context.ts";
import { EditedMark } from "./Editing.tsx";

function Identity({ model: { title, partNumber, revision, fingerprint } }: { model: OpenModel }) {
  return (
    <div class="identity">
      <h1>{title}</h1>
      {partNumber && <span>{partNumber}</span>}
      {revision && <span>rev {revision}</span>}
      <code class="fingerprint" title={`Everyone who has this specification sees the same fingerprint: ${fingerprint}`}>
        {fingerprint.slice(0, 8)}
      </code>
      <EditedMark />
    </div>
  );
}

function Threads() {
  const { threads } = useEngine();
  if (threads.value === undefined) return null;
  return (
    <span class="threads">
      {counted(threads.value, "thread")}
      {crossOriginIsolated ? "" : ": page not isolated"}
    </span>
  );
}

export function Header() {
  const { opened } = useModel();
  const { draftError, isEditing } = useDraft();
  const { dialog } = useDialogs();
  const { openFiles } = usePage();
  useSignalEffect(() => {
    document.title = opened.value ? `${opened.value.title} · Transect` : "Transect";
  });
  const isReady = opened.value && !draftError.value;
  const opens = (name: typeof dialog.value) => () => (dialog.value = name);
  return (
    <header class="top">
      <span class="brand">
        <img src={icon} alt="" width="20" height="20" />
        Transect
      </span>
      {opened.value && <Identity model={opened.value} />}
      <Threads />
      <nav aria-label="Actions">
        <FileButton class="quiet" multiple onChoose={openFiles}>
          Open
        </FileButton>
        <button type="button" class="quiet" onClick={opens("recent")}>
          Recent
        </button>
        <button type="button" class="quiet" onClick={opens("examples")}>
          Examples
        </button>
        <button
          type="button"
          class="quiet"
          disabled={!opened.value}
          aria-pressed={isEditing.value}
          onClick={() => (isEditing.value = !isEditing.value)}
        >
          Edit
        </button>
        <button type="button" class="quiet" disabled={!isReady} onClick={opens("export")}>
          Export
        </button>
        <button type="button" class="primary" disabled={!isReady} onClick={opens("share")}>
          Share
        </button>
      </nav>
    </header>
  );
}
