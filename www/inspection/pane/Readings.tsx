/** Where the readings came from, and the verdict on them all. */

import { counted, coverageText, errorText } from "../../base/format.ts";
import type { Document, Judged, Summary } from "../../engine/engine.ts";
import { EXAMPLES } from "../../examples/list.ts";
import { useDialogs, useModel } from "../../workspace/context.ts";
import { hasReadings } from "../comparing.ts";
import { useInspection } from "../context.ts";
import { Defects } from "../maps/Defects.tsx";
import { Pores } from "../porosity/Pores.tsx";
import { VerdictBadge } from "../verdicts.tsx";
import { InspectionName, OtherInspections } from "./Inspections.tsx";
import { Parts, partName } from "./Parts.tsx";
import { ReadingList, Used } from "./ReadingList.tsx";

function Sources({ document, result }: { document: Document; result: Judged | undefined }) {
  const { removeFile, removeTyped, startImport } = useInspection();
  const { files, typed } = document;
  const removal = (name: string, remove: () => void) => (
    <button type="button" class="quiet" aria-label={`Remove ${name}`} onClick={remove}>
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
            onClick={() => startImport({ seen: document, place: index })}
          >
            {file.file}
            {file.others && ` and ${counted(file.others.length, "other")}`}
          </button>
          <span class="muted">
            {[file.options.serial, result?.files[index]?.readings.toLocaleString("en")].filter(Boolean).join(" · ")}
          </span>
          {removal(file.file, () => removeFile(document, index))}
        </li>
      ))}
      {typed.length > 0 && (
        <li class="row">
          <span class="grow">Typed</span>
          <span class="muted">{typed.length}</span>
          {removal("the typed readings", () => removeTyped(document, [...typed.keys()]))}
        </li>
      )}
    </ul>
  );
}

function Tallies({ summary: { regions } }: { summary: Summary }) {
  return (
    <table class="tallies" aria-label="Summary by region">
      <thead>
        <tr>
          {["Region", "Pass", "Fail", "Other", "Most used", "Covered"].map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {regions.map(({ name, counted, pass, fail, other, used, coverage }) => (
          <tr key={name} class={counted ? undefined : "muted"}>
            <td>{counted ? name : `${name} (not counted)`}</td>
            <td>{pass}</td>
            <td class={fail > 0 ? "error" : undefined}>{fail}</td>
            <td>{other}</td>
            <td>
              <Used share={used} />
            </td>
            <td title="The share of its range of nominal values that is within the zones of its readings">
              {coverage !== null && coverageText(coverage)}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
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

function Overall({ result }: { result: Judged }) {
  const { summary, parts, is_one_part, findings, warnings, difference } = result;
  const { canRecord, recordPresentVerdict } = useInspection();
  return (
    <>
      <p role="status" aria-label="Overall verdict">
        <VerdictBadge verdict={summary.verdict} />{" "}
        {is_one_part && parts.length > 1 && <b>{partName(summary.serials[0]?.serial ?? null)} alone. </b>}
        {summary.reason}
      </p>
      {findings.map((finding) => (
        <p key={finding} class="finding">
          {finding}
        </p>
      ))}
      {warnings.map((warning) => (
        <p key={warning} class="warning">
          {warning}
        </p>
      ))}
      {difference && canRecord.value && (
        <button type="button" class="link" onClick={recordPresentVerdict}>
          Record the present verdict
        </button>
      )}
    </>
  );
}

export function Readings() {
  const { dialog } = useDialogs();
  const { inspection, judged, lastUndo, record, settingsInBrief, startImport, undo } = useInspection();
  const open = record.value;
  if (!open) return null;
  const result = judged.value;
  const hasAny = hasReadings(open.document);
  return (
    <div class="readings">
      <div class="row">
        <h2 class="grow">Readings</h2>
        <button type="button" onClick={() => startImport()}>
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
      <InspectionName record={open} />
      {inspection.error.value && (
        <p class="error">
          {[inspection.error.value.file, errorText(inspection.error.value)].filter(Boolean).join(": ")}
        </p>
      )}
      {!hasAny && <Invitation />}
      {hasAny && !inspection.isCurrent.value && <p class="muted">Judging…</p>}
      {result && result.count > 0 && <Overall result={result} />}
      <div class="row">
        <span class="hint grow">
          {settingsInBrief.value}
          {result?.summary.solid_only &&
            !result.files.some((file) => file.porosity) &&
            " · these readings do not show voids"}
        </span>
        <button type="button" onClick={() => (dialog.value = "judging")}>
          Settings
        </button>
      </div>
      {result && <Parts result={result} />}
      {hasAny && <Sources document={open.document} result={result} />}
      {lastUndo.value && (
        <button type="button" class="link" onClick={undo}>
          {lastUndo.value.label}
        </button>
      )}
      <OtherInspections record={open} />
      {result && result.count > 0 && (
        <>
          <Defects result={result} />
          <Pores result={result} />
          <Tallies summary={result.summary} />
          <ReadingList result={result} />
        </>
      )}
    </div>
  );
}
