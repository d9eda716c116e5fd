/** Reads a section image or a CT volume, and has the user set the threshold between void and solid. */

import { useSignal } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import { errorText, noteText, parseNumber, short } from "../../base/format.ts";
import type { OpenedScan, SlicePicture, SurveyedScan } from "../../engine/engine.ts";
import { ConfirmButton, Dialog } from "../../widgets/Dialog.tsx";
import { useDialogs, useEngine, useQuery } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { Select, TextField } from "../dialogs/fields.tsx";
import { HistogramPlot } from "./HistogramPlot.tsx";

function Slice({ picture }: { picture: SlicePicture | undefined }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    if (!picture) return;
    const image = new ImageData(new Uint8ClampedArray(picture.rgba), picture.width, picture.height);
    canvas.current?.getContext("2d")?.putImageData(image, 0, 0);
  }, [picture]);
  return (
    <canvas ref={canvas} width={picture?.width} height={picture?.height} aria-label="A slice, with void in orange" />
  );
}

function Footer({ onNext }: { onNext?: (() => void) | undefined }) {
  const { closeDialog } = useDialogs();
  const { scanImport, scanProgress } = useInspection();
  const { error, isSegmenting, surveyed } = scanImport.value ?? {};
  const isReading = !error && (isSegmenting || !surveyed);
  return (
    <>
      {error && (
        <p class="warning" role="alert">
          {[error.file, errorText(error)].filter(Boolean).join(": ")}
        </p>
      )}
      <footer>
        <span class="muted grow">{isReading && (isSegmenting ? "Applying the threshold…" : "Reading…")}</span>
        {isReading && <progress aria-label="Reading the scan" value={scanProgress.value ?? 0} />}
        <button type="button" onClick={closeDialog}>
          Cancel
        </button>
        <ConfirmButton disabled={!onNext || isReading} onClick={() => onNext?.()}>
          Place it
        </ConfirmButton>
      </footer>
    </>
  );
}

function Thresholding({ opened, surveyed }: { opened: OpenedScan; surveyed: SurveyedScan }) {
  const { session } = useEngine();
  const { scanImport, segmentScan } = useInspection();
  const { histogram, previews, threshold: ofSegmented } = surveyed;
  const text = useSignal(ofSegmented === null ? "" : short(ofSegmented));
  const isVoidBright = useSignal(false);
  const preview = useSignal(Math.floor(previews.length / 2));
  const threshold = () => {
    const level = parseNumber(text.value);
    return level === undefined ? null : { level, is_void_bright: isVoidBright.value };
  };
  const picture = useQuery(
    () => ({ preview: preview.value, threshold: threshold() }),
    (request) => session.scanSlice(request),
  );
  const chosen = threshold();
  const isFlat = opened.size[2] === 1;
  return (
    <>
      <fieldset class="thresholding" disabled={scanImport.value?.isSegmenting}>
        <div>
          <Slice picture={picture.answer.value} />
          {!isFlat && (
            <label class="row">
              <span>
                Slice {(previews[preview.value] ?? 0) + 1} of {opened.size[2]}
              </span>
              <input
                type="range"
                class="grow"
                max={previews.length - 1}
                value={preview.value}
                onInput={({ currentTarget }) => (preview.value = currentTarget.valueAsNumber)}
              />
            </label>
          )}
        </div>
        <div>
          <p>
            {opened.size.slice(0, isFlat ? 2 : 3).join(" × ")} {isFlat ? "pixels" : "voxels"}.{" "}
            {ofSegmented === null
              ? "Set the threshold between void and solid: the report states it."
              : "It has just two values, so it is segmented already."}{" "}
            Void shows in orange.
          </p>
          <HistogramPlot
            histogram={histogram}
            level={chosen?.level}
            isVoidBright={isVoidBright.value}
            onChange={(level) => (text.value = short(level))}
          />
          <div class="fields">
            <TextField
              label="Threshold"
              value={text.value}
              placeholder="Point at the histogram"
              onChange={(typed) => (text.value = typed)}
            />
            <Select
              label="Void is"
              options={{ "": "Below the threshold", bright: "At or above it" }}
              value={isVoidBright.value ? "bright" : null}
              onChange={(kind) => (isVoidBright.value = kind === "bright")}
            />
          </div>
          {ofSegmented === null && (
            <p class="hint">
              In a graded part the solid’s grey follows its composition. Check that none of the darker alloy is orange.
            </p>
          )}
          {opened.notes.map((note) => (
            <p key={note} class="hint">
              {noteText(note)}
            </p>
          ))}
          {isFlat && (
            <p class="hint">
              If this is an element map: a picture or counts give no composition. Export it in weight per cent.
            </p>
          )}
        </div>
      </fieldset>
      <Footer onNext={chosen ? () => segmentScan(chosen) : undefined} />
    </>
  );
}

export function ScanImport() {
  const { closeDialog } = useDialogs();
  const { opened, surveyed } = useInspection().scanImport.value ?? {};
  return (
    <Dialog title={opened ? `Porosity from ${opened.name}` : "Porosity"} onClose={closeDialog} isWide>
      {opened && surveyed ? <Thresholding opened={opened} surveyed={surveyed} /> : <Footer />}
    </Dialog>
  );
}
