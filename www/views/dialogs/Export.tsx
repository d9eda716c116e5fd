import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { type Dither, engine, type StackRequest } from "../../engine/engine.ts";
import { closeDialog } from "../../state/dialog.ts";
import { counted, sentence } from "../../state/format.ts";
import { fileStem, partSize, unit } from "../../state/model.ts";
import { reportProblem } from "../../state/notices.ts";
import { useQuery } from "../../state/query.ts";
import type { Vec3 } from "../../state/space.ts";
import { Dialog } from "../../widgets/Dialog.tsx";
import { download } from "../../widgets/download.ts";
import { PointField } from "../../widgets/NumberField.tsx";

const DITHERS: Record<Dither, string> = { "blue-noise": "Blue noise", diffusion: "Error diffusion", none: "None" };

/** The zip, or nothing if the export was cancelled. */
async function writeStack(request: StackRequest, signal: AbortSignal, onProgress: (share: number) => void) {
  const pieces: Blob[] = [];
  await engine.startStack(request);
  try {
    while (!signal.aborted) {
      const { bytes, done, total, summary } = await engine.continueStack();
      pieces.push(new Blob([bytes]));
      onProgress(done / total);
      if (summary && !signal.aborted) return { zip: new Blob(pieces, { type: "application/zip" }), summary };
    }
  } finally {
    await engine.endStack();
  }
}

export function Export() {
  const side = 10 ** Math.round(Math.log10(partSize.value / 500));
  const voxel = useSignal<Vec3>([side, side, side]);
  const dither = useSignal<Dither>("blue-noise");
  const running = useSignal<AbortController | undefined>(undefined);
  const progress = useSignal(0);
  const outcome = useSignal("");
  const request = () => ({ voxel: voxel.value, dither: dither.value });
  const plan = useQuery(request, (request) => engine.planStack(request));
  useEffect(() => () => running.value?.abort(), [running]);

  async function start() {
    const name = `${fileStem.value}-layers.zip`;
    running.value = new AbortController();
    progress.value = 0;
    outcome.value = "";
    try {
      const written = await writeStack(request(), running.value.signal, (share) => (progress.value = share));
      if (written) download(name, written.zip);
      outcome.value = written
        ? [`Saved ${name}.`, ...written.summary.warnings.map(sentence)].join(" ")
        : "Cancelled. Nothing was saved.";
    } catch (cause) {
      reportProblem("The export failed", cause);
    }
    running.value = undefined;
  }

  const size = plan.answer.value?.size;
  return (
    <Dialog title="Export layers" onClose={closeDialog}>
      <p>A zip of one PNG for each layer, from the bottom up. Each pixel is one material’s colour.</p>
      <fieldset class="fields" disabled={Boolean(running.value)}>
        <span>Voxel</span>
        <span class="with-unit">
          <PointField label="Voxel" value={voxel.value} onChange={(value) => (voxel.value = value)} />
          {unit.value}
        </span>
        <label for="dither">Dithering</label>
        <select
          id="dither"
          value={dither.value}
          onChange={({ currentTarget }) => (dither.value = currentTarget.value as Dither)}
        >
          {Object.entries(DITHERS).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      </fieldset>
      {size && (
        <p class="muted">
          {counted(size[2], "layer")} of {size[0]} × {size[1]} pixels
        </p>
      )}
      {plan.error.value && <p class="error">{sentence(plan.error.value.message)}</p>}
      <footer>
        {running.value ? (
          <>
            <progress class="grow" aria-label="Export" value={progress.value} />
            <button type="button" onClick={() => running.value?.abort()}>
              Cancel
            </button>
          </>
        ) : (
          <>
            <span class="grow" role="status">
              {outcome.value}
            </span>
            <button type="button" class="primary" disabled={!size} onClick={start}>
              Export zip
            </button>
          </>
        )}
      </footer>
    </Dialog>
  );
}
