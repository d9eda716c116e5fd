/** Shows how a file of readings was understood, and lets that be corrected. */

import { untracked, useSignal, useSignalEffect } from "@preact/signals";
import { counted, errorText, noteText, perCent, pointText } from "../../base/format.ts";
import type { ColumnReport, ErrorSetting, Preview, ReadOptions } from "../../engine/engine.ts";
import { ConfirmButton, Dialog } from "../../widgets/Dialog.tsx";
import { FileButton } from "../../widgets/FileButton.tsx";
import { useDialogs, useEngine, useModel, useQuery } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { hasLines } from "../importing.ts";
import { MapFields } from "../maps/MapFields.tsx";
import { NotYourOwn } from "../pane/Inspections.tsx";
import { ScanFields } from "../porosity/ScanFields.tsx";
import { withAnotherTable, withQuestions } from "../questions.ts";
import { VerdictBadge } from "../verdicts.tsx";
import { Cells } from "./Cells.tsx";
import { Certificates } from "./Certificates.tsx";
import { named, Select, TextField } from "./fields.tsx";
import { Positions } from "./Positions.tsx";
import { Questions } from "./Questions.tsx";

const FROM_FILE = { "": "As the file says" };

function Source() {
  const { closeDialog } = useDialogs();
  const { importFiles, importScan, importText } = useInspection();
  return (
    <Dialog title="Import readings" onClose={closeDialog}>
      <p>
        An EDS, EPMA or XRF export, or a table of fractions: CSV, TSV, text, xlsx, xls or ods. For a map, choose all its
        files together. It stays in this browser. You can also drop it anywhere on the page.
      </p>
      <FileButton class="primary" multiple onChoose={importFiles}>
        Choose files
      </FileButton>
      <p>Or porosity, from a CT volume or an image of a section: TIFF, PNG, NRRD or MetaImage, or numbered slices.</p>
      <FileButton multiple onChoose={importScan}>
        Choose a scan
      </FileButton>
      <textarea
        rows={5}
        aria-label="Paste a table"
        placeholder="Or paste cells from a spreadsheet, with their headers"
        onInput={({ currentTarget: { value }, inputType }) =>
          inputType !== "insertText" && hasLines(value) && importText(value)
        }
      />
    </Dialog>
  );
}

function Meaning({ column, index, options }: { column: ColumnReport; index: number; options: ReadOptions }) {
  const { components } = useModel();
  const { changeOptions, listedElements } = useInspection();
  const [number, corrections] = [String(index + 1), options.columns ?? []];
  const meanings = new Set([
    ..."ignore x y z distance label serial".split(" "),
    ...components.value.map(({ name }) => name),
    ...["wt", "at", "error"].flatMap((kind) => listedElements.value.map((symbol) => `${symbol} ${kind}`)),
  ]);
  const correction = corrections.find(([own]) => own === number)?.[1];
  if (correction) meanings.add(correction);
  return (
    <select
      aria-label={`Meaning of column ${number}`}
      class={column.meaning ? undefined : "muted"}
      value={correction ?? ""}
      onChange={({ currentTarget: { value } }) => {
        const others = corrections.filter(([own]) => own !== number);
        changeOptions({ columns: value ? [...others, [number, value]] : others });
      }}
    >
      <option value="">{correction ? "as its header says" : (column.meaning ?? "not used")}</option>
      {[...meanings].map((meaning) => (
        <option key={meaning}>{meaning}</option>
      ))}
    </select>
  );
}

function Columns({ columns, options }: { columns: ColumnReport[]; options: ReadOptions }) {
  const cellsOf = (text: (column: ColumnReport) => string | undefined) =>
    columns.map((column, index) => (
      <td key={index} class={column.meaning ? undefined : "muted"}>
        {text(column)}
      </td>
    ));
  return (
    <div class="sheet">
      <table aria-label="Columns">
        <thead>
          <tr>{cellsOf((column) => column.header)}</tr>
          <tr>
            {columns.map((column, index) => (
              <td key={index}>
                <Meaning column={column} index={index} options={options} />
              </td>
            ))}
          </tr>
        </thead>
        <tbody>
          {columns[0]?.cells.map((_, row) => (
            <tr key={row}>{cellsOf((column) => column.cells[row])}</tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Values({ options, sheets, needed }: { options: ReadOptions; sheets: string[]; needed: ErrorSetting[] }) {
  const { changeAnswers, changeOptions } = useInspection();
  return (
    <div class="fields">
      <TextField
        label="Serial number"
        value={options.serial ?? ""}
        isRefused={needed.includes("serial")}
        onChange={(serial) => changeOptions({ serial: serial || null })}
      />
      {sheets.length > 1 && (
        <Select<string>
          label="Sheet"
          options={{ ...named("The one with readings", sheets), "*": "All that hold readings" }}
          value={options.sheet}
          isAsked={needed.includes("sheet")}
          onChange={(sheet) => changeAnswers((before) => withAnotherTable(before, { sheet }))}
        />
      )}
      <Select
        label="Values are by"
        options={{ ...FROM_FILE, weight: "Weight", atomic: "Atoms", volume: "Volume" }}
        value={options.basis}
        isAsked={needed.includes("basis")}
        onChange={(basis) => changeOptions({ basis })}
      />
      <Select
        label="Values are in"
        options={{ ...FROM_FILE, percent: "Per cent", fraction: "Fractions of 1", ppm: "ppm" }}
        value={options.scale}
        isAsked={needed.includes("scale")}
        onChange={(scale) => changeOptions({ scale })}
      />
      <Select
        label="Errors are"
        options={{ ...FROM_FILE, "1s": "1 σ", "2s": "2 σ", "3s": "3 σ", relative: "Per cent of the value" }}
        value={options.errors}
        onChange={(errors) => changeOptions({ errors })}
      />
      <Select
        label="Decimal mark"
        options={{ ...FROM_FILE, point: "Point", comma: "Comma" }}
        value={options.decimal}
        isAsked={needed.includes("decimal")}
        onChange={(decimal) => changeOptions({ decimal })}
      />
      {options.not_available && (
        <Select
          label="n/a means"
          options={{ "": "Ask me", zero: "None was found", unmeasured: "Not measured" }}
          value={options.not_available}
          onChange={(not_available) => changeOptions({ not_available })}
        />
      )}
      {Boolean(options.tables?.length) && (
        <>
          <span>Table {options.tables?.join(", ")}</span>
          <button type="button" onClick={() => changeAnswers(() => withAnotherTable({ asked: [], options }, {}))}>
            Choose again
          </button>
        </>
      )}
    </div>
  );
}

function FirstReadings({ preview: { points, outside, report } }: { preview: Preview }) {
  const { unit } = useModel();
  return (
    <>
      <table class="first-readings" aria-label="The first readings">
        <tbody>
          {points.map(({ at, regions, materials, verdict }, index) => (
            <tr key={index}>
              <td class="muted">{index + 1}</td>
              <td>
                {pointText(at, 5)} {unit.value}
              </td>
              <td>{regions.join(", ")}</td>
              <td>
                {Object.entries(materials)
                  .flatMap(([name, { measured }]) => (measured === null ? [] : `${name} ${perCent(measured)}`))
                  .join(" · ")}
              </td>
              <td>{verdict === "outside" && <VerdictBadge verdict={verdict} />}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {outside > 0 && (
        <p class="warning">
          Not in the part: {outside} of {counted(report.readings, "reading")}. Check where they are placed, and their
          unit.
        </p>
      )}
    </>
  );
}

function Series({ spots, options }: { spots: File[]; options: ReadOptions }) {
  const { changeOptions } = useInspection();
  const count = spots.length + 1;
  return (
    <div class="callout offer">
      <label>
        <input
          type="checkbox"
          checked={Boolean(options.series)}
          onChange={() => changeOptions({ series: options.series ? null : { index: 0, count } })}
        />{" "}
        Place these {count} files, of one spot each, as one series on one part
      </label>
      <p class="muted">After this one, in order: {spots.map(({ name }) => name).join(", ")}</p>
    </div>
  );
}

function Review() {
  const { session } = useEngine();
  const { acceptImport, cancelImport, changeAnswers, changeOptions, placing, reviewed, waitingFiles } = useInspection();
  const { inspection, settingsForm, settledDocument, whenChecked } = useInspection();
  const { answer, error, isCurrent } = useQuery(
    () => (settledDocument.value ? reviewed.value && { ...reviewed.value, document: settledDocument.value } : null),
    ({ document, file, replaces }) => session.previewReadings(document, file, replaces?.place),
  );
  /** The question that the user has answered with yes. */
  const confirmed = useSignal<string | undefined>(undefined);
  useSignalEffect(() => {
    const questions = isCurrent.value && answer.value?.report.questions;
    if (questions) untracked(() => changeAnswers((before) => withQuestions(before, questions)));
  });
  const current = reviewed.value;
  const preview = answer.value;
  if (!current) return null;
  const { file, options } = current.file;
  const problem = error.value ?? preview?.error;
  const needed = problem?.settings ?? [];
  const question = preview?.question;
  const inSeries = options.series && current.spots ? current.spots.length : 0;
  const toCome = waitingFiles.value.length - inSeries;
  const readings = preview?.report.readings ?? 0;
  const hasNoSerial = !options.serial?.trim() && preview?.report.has_own_serials === false;
  const hasNamedParts = inspection.answer.value?.parts.some(({ serial }) => serial !== null);
  const isMap = current.isMap || preview?.report.is_map;
  const others = current.file.others?.length;
  const title = isMap ? `Map from ${file}${others ? ` and ${counted(others, "other")}` : ""}` : `Readings from ${file}`;
  const thing = preview?.averaging ? "cell" : "reading";
  const hasCertificates = Boolean(settingsForm.fields.value?.certificates.length);
  // They are drawn on the part, where they wait to be placed, and would be judged where the stage had them.
  const isAdrift = readings > 2 && preview?.outside === readings && placing.footprint.value && !placing.isPlaced.value;
  return (
    <Dialog title={title} onClose={cancelImport} whenChecked={whenChecked} isDocked>
      {current.like && <p class="muted">It starts read and placed as {current.like} was. Check that this holds.</p>}
      {question && (
        <div class="callout" role="alert">
          <p>{question}</p>
          <label>
            <input
              type="checkbox"
              checked={confirmed.value === question}
              onChange={({ currentTarget }) => (confirmed.value = currentTarget.checked ? question : undefined)}
            />{" "}
            Use it for both all the same
          </label>
        </div>
      )}
      {current.spots && <Series spots={current.spots} options={options} />}
      <Questions asked={current.asked ?? []} options={options} />
      {preview && preview.report.top.length > 0 && (
        <Cells report={preview.report} options={options} isNeeded={needed.includes("header")} />
      )}
      {isMap && <MapFields options={options} report={preview?.report} needed={needed} />}
      {!isMap && preview && preview.report.columns.length > 0 && (
        <Columns columns={preview.report.columns} options={options} />
      )}
      {preview?.report.slices && <ScanFields options={options} report={preview.report} needed={needed} />}
      <div class="two-columns">
        <Positions options={options} report={preview?.report} needed={needed} onChange={changeOptions} />
        {!isMap && !preview?.report.slices && (
          <Values options={options} sheets={preview?.report.sheets ?? []} needed={needed} />
        )}
      </div>
      {(needed.includes("certificates") || hasCertificates) && <Certificates />}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard can do only with the focus */}
      <div class="understood" role="status" aria-label="How the file is read" tabIndex={0}>
        {!preview && !problem && <p class="muted">Reading…</p>}
        {problem && (
          <p class="warning">
            {problem.place && `Line ${problem.place.line}, column ${problem.place.column}: `}
            {errorText(problem)}
          </p>
        )}
        {!current.replaces && <NotYourOwn />}
        {hasNoSerial && hasNamedParts && (
          <p class="warning">With no serial number, these readings count for none of the parts that have one.</p>
        )}
        {isAdrift && (
          <p class="warning">At the file’s own coordinates every reading misses the part: place them on it.</p>
        )}
        {preview &&
          !problem &&
          !isAdrift &&
          (preview.averaging ? <p>{preview.averaging}</p> : <FirstReadings preview={preview} />)}
        {!problem && preview?.report.doubt && <p class="warning">{preview.report.doubt}</p>}
        {preview?.report.notes.map((note) => (
          <p key={note} class="hint">
            {noteText(note)}
          </p>
        ))}
      </div>
      <footer>
        <span class="muted grow">{toCome > 0 && `${counted(toCome, "more file")} to come`}</span>
        {preview && !isCurrent.value && <span class="muted">Working…</span>}
        <button type="button" onClick={cancelImport}>
          Cancel
        </button>
        <ConfirmButton
          disabled={
            !preview ||
            Boolean(problem || isAdrift) ||
            !isCurrent.value ||
            Boolean(question && confirmed.value !== question)
          }
          onClick={() => {
            if (placing.isPlaced.value) placing.plotTraverse();
            void acceptImport();
          }}
        >
          {preview && !problem ? `Use ${counted(readings + inSeries, thing)}` : "Use readings"}
        </ConfirmButton>
      </footer>
    </Dialog>
  );
}

export function Import() {
  const first = useInspection().reviewed.value;
  // With a key, one file's preview is never shown under the next one's name.
  return first ? <Review key={first.key} /> : <Source />;
}
