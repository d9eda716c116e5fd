/** Where the readings came from, and the verdict on them all. */

import { counted, errorText } from "../../base/format.ts";
import type { Judged, ReadingRecord, Summary } from "../../engine/engine.ts";
import { EXAMPLES } from "../../examples/list.ts";
import { useDialogs, useModel } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { VerdictBadge } from "../verdicts.tsx";
import { ReadingList, Used } from "./ReadingList.tsx";

function Sources({ result }: { result: Judged | undefined }) {
  const { readings, removeReadings, startImport } = useInspection();
  const files = readings.value.filter((record) => "file" in record);
  const typed = readings.value.filter((record) => "at" in record);
  const removal = (name: string, records: ReadingRecord[]) => (
    <button type="button" class="quiet" aria-label={`Remove ${name}`} onClick={() => removeReadings(records)}>
      ×
    </button>
  );
  return (
    <ul class="sources" aria-label="Sources of readings">
      {files.map((file, index) => (
        <li key={index} class="row">
          <button
            type="button"
            class="link grow"
            title="See or change how it is read"
            onClick={() => startImport([{ file, replaces: file }])}
          >
            {file.file}
          </button>
          <span class="muted">
            {[file.options.serial, result?.files[index]?.readings.toLocaleString("en")].filter(Boolean).join(" · ")}
          </span>
          {removal(file.file, [file])}
        </li>
      ))}
      {typed.length > 0 && (
        <li class="row">
          <span class="grow">Typed</span>
          <span class="muted">{typed.length}</span>
          {removal("the typed readings", typed)}
        </li>
      )}
    </ul>
  );
}

function Tallies({ summary: { serials, regions } }: { summary: Summary }) {
  return (
    <>
      {serials.length > 1 && (
        <ul class="serials" aria-label="Verdict on each part">
          {serials.map(({ serial, verdict, reason }) => (
            <li key={serial} class="row" title={reason}>
              <span class="grow">Serial {serial ?? "not given"}</span>
              <VerdictBadge verdict={verdict} />
            </li>
          ))}
        </ul>
      )}
      <table class="tallies" aria-label="Summary by region">
        <thead>
          <tr>
            {["Region", "Pass", "Fail", "Other", "Most used"].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {regions.map(({ name, counted, pass, fail, other, used }) => (
            <tr key={name} class={counted ? undefined : "muted"}>
              <td>{counted ? name : `${name} (not counted)`}</td>
              <td>{pass}</td>
              <td class={fail > 0 ? "error" : undefined}>{fail}</td>
              <td>{other}</td>
              <td>
                <Used share={used} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}

function Invitation() {
  const { model } = useModel();
  const { importSample } = useInspection();
  const sample = EXAMPLES.find(({ title }) => title === model.value.title)?.readings;
  return (
    <>
      <p class="muted">
        None yet. Drop an instrument’s file here, paste a table, or type them at a point. They are kept in this browser.
      </p>
      {sample && (
        <button type="button" class="link" onClick={() => importSample(sample)}>
          Try a synthetic EDS line scan
        </button>
      )}
    </>
  );
}

export function Readings() {
  const { dialog } = useDialogs();
  const { inspection, judged, lastRemoval, readings, settingsInBrief, startImport, undoRemoval } = useInspection();
  const undoable = lastRemoval.value?.records;
  const result = judged.value;
  const hasAny = readings.value.length > 0;
  return (
    <div class="readings">
      <div class="row">
        <h2 class="grow">Readings</h2>
        <button type="button" onClick={() => startImport([])}>
          Import
        </button>
        <button
          type="button"
          class={hasAny ? "primary" : undefined}
          disabled={!result?.count}
          onClick={() => (dialog.value = "report")}
        >
          Report
        </button>
      </div>
      {inspection.error.value && (
        <p class="error">
          {[inspection.error.value.file, errorText(inspection.error.value)].filter(Boolean).join(": ")}
        </p>
      )}
      {!hasAny && <Invitation />}
      {hasAny && !inspection.isCurrent.value && <p class="muted">Judging…</p>}
      {result && result.count > 0 && (
        <p role="status" aria-label="Overall verdict">
          <VerdictBadge verdict={result.summary.verdict} /> {result.summary.reason}
        </p>
      )}
      <div class="row">
        <span class="hint grow">
          {settingsInBrief.value}
          {result?.summary.solid_only && " · voids are not measured by elements or a rest"}
        </span>
        <button type="button" onClick={() => (dialog.value = "judging")}>
          Settings
        </button>
      </div>
      {hasAny && <Sources result={result} />}
      {undoable && (
        <button type="button" class="link" onClick={undoRemoval}>
          Restore {undoable[0] && "file" in undoable[0] ? undoable[0].file : counted(undoable.length, "reading")}
        </button>
      )}
      {result && result.count > 0 && (
        <>
          <Tallies summary={result.summary} />
          <ReadingList key={result.count} result={result} />
        </>
      )}
    </div>
  );
}
