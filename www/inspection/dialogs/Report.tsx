/** Saves the report. */

import { useSignal } from "@preact/signals";
import { useState } from "preact/hooks";
import { Dialog } from "../../widgets/Dialog.tsx";
import { download } from "../../widgets/download.ts";
import { useDialogs, useDraft, useEngine, useModel, useNotices } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { withSerial } from "../readings.ts";
import { VerdictBadge } from "../verdicts.tsx";
import { TextField } from "./fields.tsx";

const LABELS = { id: "Report number", inspector: "Inspector", instrument: "Instrument" };

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}

export function Report() {
  const { session } = useEngine();
  const { fileStem, model } = useModel();
  const { isEdited } = useDraft();
  const { reportProblem } = useNotices();
  const { closeDialog } = useDialogs();
  const { changeReadings, inspection, judged, reportFields, settingsInBrief } = useInspection();
  const date = useSignal(today());
  const serial = useSignal("");
  const outcome = useSignal("");
  const waiting = useSignal(0);
  const summary = inspection.answer.value?.summary;
  // Decided once, or the serial number's field would vanish as soon as something is typed in it.
  const [isUnnamed] = useState(() => summary?.serials.every((part) => part.serial === null));

  async function save(kind: "html" | "csv") {
    const name = `${fileStem.value}-${kind === "html" ? "report" : "form-3"}.${kind}`;
    const options = { ...reportFields.value, date: date.value };
    const editedFrom = isEdited.value ? model.value.received.fingerprint.slice(0, 8) : undefined;
    waiting.value += 1;
    try {
      const bytes = await (kind === "html"
        ? session.reportHtml(options, editedFrom)
        : session.reportCsv(options, editedFrom));
      download(name, new Blob([bytes as Uint8Array<ArrayBuffer>], { type: `text/${kind}` }));
      outcome.value = `Saved ${name}.`;
    } catch (cause) {
      reportProblem("Cannot write the report", cause);
    }
    waiting.value -= 1;
  }

  /** Gives every reading the serial number, so that it is kept with them. */
  async function name(text: string) {
    serial.value = text;
    waiting.value += 1;
    await changeReadings((list) => list.map((record) => withSerial(record, text.trim() || undefined)));
    waiting.value -= 1;
  }

  const isReady = judged.value !== undefined && waiting.value === 0;
  return (
    <Dialog title="Inspection report" onClose={closeDialog}>
      {summary && (
        <p class={judged.value ? undefined : "outdated"}>
          <VerdictBadge verdict={summary.verdict} /> {summary.reason}
        </p>
      )}
      <p class="muted">{settingsInBrief.value}</p>
      <div class="fields stretched">
        {isUnnamed ? (
          <TextField label="Serial number" value={serial.value} onChange={name} />
        ) : (
          <>
            <span>Serial number</span>
            <span>{summary?.serials.map((part) => part.serial ?? "none").join(", ")}</span>
          </>
        )}
        {Object.entries(LABELS).map(([key, label]) => (
          <TextField
            key={key}
            label={label}
            value={Reflect.get(reportFields.value, key)}
            onChange={(text) => (reportFields.value = { ...reportFields.value, [key]: text })}
          />
        ))}
        <TextField label="Date" value={date.value} onChange={(text) => (date.value = text)} />
      </div>
      <p class="hint">The report is one HTML file. Open it and print it, to paper or PDF, to sign it.</p>
      <footer>
        <span class="grow" role="status">
          {outcome.value}
        </span>
        <button type="button" disabled={!isReady} onClick={() => save("csv")}>
          Save AS9102 CSV
        </button>
        <button type="button" class="primary" disabled={!isReady} onClick={() => save("html")}>
          Save report
        </button>
      </footer>
    </Dialog>
  );
}
