/** Saves the report, on all parts or on one. */

import { useSignal } from "@preact/signals";
import { useRef, useState } from "preact/hooks";
import { nameForFile } from "../../base/format.ts";
import { Dialog } from "../../widgets/Dialog.tsx";
import { download } from "../../widgets/download.ts";
import { useActivity, useDialogs, useEngine, useModel, useNotices, useProvenance } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { partName } from "../pane/Parts.tsx";
import { VerdictBadge } from "../verdicts.tsx";
import { Select, TextField } from "./fields.tsx";
import { HeadingFields, LABORATORY_LABELS } from "./Laboratory.tsx";

const FILES = {
  reportHtml: { ending: "report.html", type: "text/html" },
  reportCsv: { ending: "form-3.csv", type: "text/csv" },
  reportReadings: { ending: "readings.csv", type: "text/csv" },
} as const;

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}

/** The parts that the report is on. If no reading has a serial number, they can be given one here. */
function Subject() {
  const { changeSerial, inspection, list, shownPart } = useInspection();
  const parts = inspection.answer.value?.parts ?? [];
  // Decided once, or the field would vanish as soon as something is typed in it.
  const [isUnnamed] = useState(() => parts.every(({ serial }) => serial === null));
  const typed = useSignal("");
  const given = useRef<string | null>(null);

  function name(text: string): void {
    const from = given.current;
    typed.value = text;
    given.current = text.trim() || null;
    changeSerial(from, given.current, { canUndo: false });
  }

  if (isUnnamed) return <TextField label="Serial number" value={typed.value} onChange={name} />;
  if (parts.length === 1) {
    return (
      <>
        <span>Serial number</span>
        <span>{parts[0]?.serial}</span>
      </>
    );
  }
  const chosen = parts.findIndex(({ serial }) => serial === shownPart.value?.serial);
  const options = parts.map(({ serial }, index) => [`part ${index}`, partName(serial)]);
  return (
    <Select<string>
      label="Report on"
      options={Object.fromEntries([["", `All ${parts.length} parts`], ...options])}
      value={chosen < 0 ? null : `part ${chosen}`}
      onChange={(key) => {
        const part = parts.find((_, index) => key === `part ${index}`);
        shownPart.value = part && { serial: part.serial };
        list.start.value = 0;
      }}
    />
  );
}

export function Report() {
  const { session } = useEngine();
  const { fileStem } = useModel();
  const { editedFrom } = useProvenance();
  const { reportProblem } = useNotices();
  const { closeDialog } = useDialogs();
  const { busyWith } = useActivity();
  const { document, headingForm, inspection, judged, settingsInBrief, shownPart, whenChanged } = useInspection();
  const { reportSubjects } = useInspection();
  const outcome = useSignal("");
  const isSaving = useSignal(false);
  const summary = inspection.answer.value?.summary;
  const heading = headingForm.fields.value;
  const subject = summary?.serials.map(({ serial }) => partName(serial)).join(", ") ?? "";
  const earlierSubject = reportSubjects.get(heading?.id ?? "") ?? subject;

  async function write(kind: keyof typeof FILES): Promise<void> {
    await whenChanged();
    const now = document.value;
    if (!now) return;
    // The engine reports on what it last judged, which may have had another name.
    const { is_one_part } = await session.inspect(now, shownPart.value);
    const bytes = await session[kind]({ ...now.heading, date: now.heading.date || today() }, editedFrom.value);
    const part = is_one_part && nameForFile(shownPart.value?.serial ?? "no serial");
    const name = [fileStem.value, part, FILES[kind].ending].filter(Boolean).join("-");
    download(name, new Blob([bytes as Uint8Array<ArrayBuffer>], { type: FILES[kind].type }));
    if (now.heading.id) reportSubjects.set(now.heading.id, subject);
    outcome.value = `Saved ${name}.`;
  }

  async function save(kind: keyof typeof FILES): Promise<void> {
    isSaving.value = true;
    await busyWith(() => write(kind)).catch((cause) => reportProblem("Cannot write the report", cause));
    isSaving.value = false;
  }

  const isReady = judged.value !== undefined && !isSaving.value;
  return (
    <Dialog title="Inspection report" onClose={closeDialog} isWide>
      {summary && (
        <p class={judged.value ? undefined : "outdated"}>
          <VerdictBadge verdict={summary.verdict} /> {summary.reason}
        </p>
      )}
      <p class="muted">{settingsInBrief.value}</p>
      <div class="two-columns heading">
        <div class="fields stretched">
          <Subject />
          <HeadingFields labels={{ id: "Report number", customer: "Customer", order: "Order", lot: "Lot" }} />
        </div>
        <div class="fields stretched">
          <HeadingFields labels={LABORATORY_LABELS} />
          <TextField
            label="Date"
            placeholder={today()}
            value={heading?.date ?? ""}
            onChange={(text) => headingForm.set("date", text)}
          />
        </div>
      </div>
      <label class="remarks-field">
        Remarks
        <textarea
          rows={2}
          value={heading?.remarks}
          onInput={({ currentTarget }) => headingForm.set("remarks", currentTarget.value)}
        />
      </label>
      {earlierSubject !== subject && (
        <p class="warning">
          A report with the number {heading?.id} has been saved already, on {earlierSubject}.
        </p>
      )}
      <footer>
        <span class="muted grow" role="status">
          {outcome.value || "The report is one HTML file. Print it, to paper or PDF, to sign it."}
        </span>
        <button type="button" disabled={!isReady} onClick={() => save("reportReadings")}>
          Save readings CSV
        </button>
        <button type="button" disabled={!isReady} onClick={() => save("reportCsv")}>
          Save AS9102 CSV
        </button>
        <button type="button" class="primary" disabled={!isReady} onClick={() => save("reportHtml")}>
          Save report
        </button>
      </footer>
    </Dialog>
  );
}
