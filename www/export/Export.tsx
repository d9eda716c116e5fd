import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { sentence } from "../base/format.ts";
import type { AsyncSession, ExportRequest, MixtureTable } from "../engine/engine.ts";
import { ConfirmButton, Dialog } from "../widgets/Dialog.tsx";
import { useDialogs, useEngine, useModel, useNotices, useQuery } from "../workspace/context.ts";
import { useExport } from "./context.ts";
import { type Destination, destinationFor, removeLeftovers } from "./destination.ts";
import { Amounts, estimateText } from "./Facts.tsx";
import { FORMATS } from "./formats.ts";
import { Mixtures } from "./Mixtures.tsx";
import { Preview } from "./Preview.tsx";
import { Settings } from "./Settings.tsx";

interface Outcome {
  of: ExportRequest;
  text: string;
  warnings?: string[];
  mixtures?: MixtureTable | null;
}

/** Gives the warnings and the mixtures, or nothing if the export was cancelled. */
async function write(
  session: AsyncSession,
  asked: ExportRequest,
  file: Destination,
  signal: AbortSignal,
  onProgress: (share: number) => void,
) {
  try {
    await session.startExport(asked);
    // Each chunk is saved while the next is made, and no more than that is ever held.
    for (let saving = Promise.resolve(); !signal.aborted; ) {
      const [{ bytes, done, total, warnings, mixtures }] = await Promise.all([session.continueExport(), saving]);
      if (signal.aborted) break;
      saving = file.write(bytes);
      onProgress(done / total);
      if (warnings) return await saving.then(file.finish).then(() => ({ warnings, mixtures }));
    }
    await file.discard();
  } catch (cause) {
    // The first failure is the one to report.
    await file.discard().catch(() => undefined);
    throw cause;
  } finally {
    await session.endExport().catch(() => undefined);
  }
}

export function Export() {
  const { session } = useEngine();
  const { fileStem, unit } = useModel();
  const { reportProblem } = useNotices();
  const { closeDialog } = useDialogs();
  const { shownRequest } = useExport();
  const plan = useQuery(
    () => shownRequest.value,
    (asked) => session.planExport(asked),
  );
  const running = useSignal<AbortController | undefined>(undefined);
  const progress = useSignal(0);
  const outcome = useSignal<Outcome | undefined>(undefined);
  useEffect(() => {
    void removeLeftovers();
    return () => running.value?.abort();
  }, [running]);

  const { ending, family } = FORMATS[shownRequest.value.format];
  const estimate = plan.answer.value?.estimate;
  async function start() {
    running.value = new AbortController();
    const [name, asked, { signal }] = [fileStem.value + ending, shownRequest.value, running.value];
    progress.value = 0;
    outcome.value = undefined;
    try {
      const file = await destinationFor(name, estimate?.estimated_bytes ?? 0);
      const written = file && (await write(session, asked, file, signal, (share) => (progress.value = share)));
      outcome.value = { of: asked, text: written ? `Saved ${name}.` : "Cancelled. Nothing was saved.", ...written };
    } catch (cause) {
      reportProblem("The export failed, and nothing was saved", cause);
    }
    running.value = undefined;
  }

  const finished = outcome.value?.of === shownRequest.value ? outcome.value : undefined;
  return (
    <Dialog title="Export" onClose={closeDialog} isWide>
      <div class="export" aria-busy={!plan.isCurrent.value}>
        <Settings estimate={estimate} isDisabled={Boolean(running.value)} />
        <div class="estimate">
          {(family === "Voxels" || family === "Layers") && <Preview plan={plan} />}
          <Amounts />
          {finished?.mixtures && finished.mixtures.rows.length > 1 && <Mixtures table={finished.mixtures} />}
          {family === "Analysis" && estimate && <p class="hint">Fields: {estimate.columns.join(", ")}</p>}
        </div>
      </div>
      {plan.error.value && (
        <p class="error" role="alert">
          {sentence(plan.error.value.message)}
        </p>
      )}
      {(finished?.warnings ?? plan.answer.value?.warnings)?.map((warning) => (
        <p key={warning} class="warning">
          {/^[a-z]+ /.test(warning) ? sentence(warning) : `${warning}.`}
        </p>
      ))}
      <footer>
        <span class="grow" role="status">
          <b>{estimate && `${estimateText(estimate, unit.value)}.`}</b> {finished?.text}
        </span>
        {running.value && <progress aria-label="Export" value={progress.value} />}
        {running.value ? (
          <button type="button" onClick={() => running.value?.abort()}>
            Cancel
          </button>
        ) : (
          <ConfirmButton disabled={!estimate || !plan.isCurrent.value} onClick={start}>
            Export {ending.split(".").pop()}
          </ConfirmButton>
        )}
      </footer>
    </Dialog>
  );
}
