/** The models and inspections that this browser holds. */

import { useLayoutEffect } from "preact/hooks";
import { fileSize, sentence, timeText } from "../base/format.ts";
import { hasReadings } from "../inspection/comparing.ts";
import { useInspection } from "../inspection/context.ts";
import { nameOf, ORIGINS } from "../inspection/naming.ts";
import type { InspectionRecord } from "../inspection/records.ts";
import { VerdictBadge } from "../inspection/verdicts.tsx";
import { Dialog } from "../widgets/Dialog.tsx";
import { useDialogs, useModel } from "../workspace/context.ts";
import { usePage } from "./context.ts";
import type { RecentModel } from "./recent.ts";

function useOpener() {
  const { openStored } = usePage();
  const { closeDialog } = useDialogs();
  return (fingerprint: string, id?: string) => {
    closeDialog();
    openStored(fingerprint, id);
  };
}

function InspectionRow({ record }: { record: InspectionRecord }) {
  const { recent } = usePage();
  const { keeper, record: shown } = useInspection();
  const open = useOpener();
  const name = nameOf(record);
  const isOpen = shown.value?.id === record.id && shown.value.fingerprint === record.fingerprint;
  const isMeasured = hasReadings(record.document);
  return (
    <tr class="inspection">
      <td>
        <button type="button" class="link" onClick={() => open(record.fingerprint, record.id)}>
          {name}
        </button>
        {isOpen && <span class="muted">open</span>}
      </td>
      <td class="muted">
        {ORIGINS[record.origin]}
        {isMeasured && !record.hasCopy && (
          <span class="only-here"> · exists only in this {keeper.isUnsaved(record) ? "tab" : "browser"}</span>
        )}
      </td>
      <td>
        {record.verdict ? (
          <VerdictBadge verdict={record.verdict} />
        ) : (
          <span class="muted">{isMeasured ? "not judged" : "no readings"}</span>
        )}
      </td>
      <td class="muted">{timeText(record.changed)}</td>
      <td class="muted">{fileSize(JSON.stringify(record).length)}</td>
      <td>
        <button
          type="button"
          class="quiet"
          aria-label={`Delete the inspection ${name}`}
          onClick={() => recent.deleteInspection(record, name)}
        >
          Delete
        </button>
      </td>
    </tr>
  );
}

function ModelRows({ model }: { model: RecentModel }) {
  const { recent } = usePage();
  const { opened } = useModel();
  const open = useOpener();
  const { fingerprint, title, partNumber, revision, editedFrom, lastOpened, bytes, records, refusals } = model;
  const isOpen = opened.value?.received.fingerprint === fingerprint;
  const identity = [partNumber, revision && `rev ${revision}`, editedFrom && `edited from ${editedFrom.slice(0, 8)}`];
  return (
    <tbody>
      <tr>
        <th scope="rowgroup">
          <button type="button" class="link" onClick={() => open(fingerprint)}>
            {title}
          </button>
        </th>
        <td colSpan={2}>
          <code>{fingerprint.slice(0, 8)}</code> {identity.filter(Boolean).join(" · ")}
        </td>
        <td class="muted">{lastOpened > 0 && timeText(lastOpened)}</td>
        <td class="muted">{fileSize(bytes)}</td>
        <td>
          <button
            type="button"
            class="quiet"
            aria-label={`Delete the model ${title}, ${fingerprint.slice(0, 8)}`}
            title={isOpen ? "Open another model to delete this one" : "With its inspections, views and edits"}
            disabled={isOpen}
            onClick={() => recent.deleteModel(model)}
          >
            Delete
          </button>
        </td>
      </tr>
      {records.map((record) => (
        <InspectionRow key={record.id} record={record} />
      ))}
      {refusals.map((refusal, index) => (
        <tr key={index} class="inspection">
          <td colSpan={6} class="error">
            An inspection cannot be opened. {sentence(refusal)}
          </td>
        </tr>
      ))}
    </tbody>
  );
}

export function Recent() {
  const { closeDialog } = useDialogs();
  const { recent } = usePage();
  useLayoutEffect(recent.watch, []);
  const models = recent.models.value;
  const space = recent.space.value;
  return (
    <Dialog title="Recent models and inspections" isWide onClose={closeDialog}>
      {!models?.length ? (
        <p class="muted">{models ? "This browser holds none." : "Listing…"}</p>
      ) : (
        <div class="recent">
          <table aria-label="Stored in this browser">
            <thead>
              <tr>
                {["Name", "About", "Verdict", "Last used", "Size"].map((heading) => (
                  <th key={heading}>{heading}</th>
                ))}
                <td />
              </tr>
            </thead>
            {models.map((model) => (
              <ModelRows key={model.fingerprint} model={model} />
            ))}
          </table>
        </div>
      )}
      <footer>
        <span class="hint grow">
          {space?.usedBytes !== undefined && `Transect uses ${fileSize(space.usedBytes)} in this browser. `}
          {space?.isPersistent
            ? "It is kept until you clear the site’s data."
            : "The browser may clear it when the disk runs low."}{" "}
          To keep an inspection, share it as a package.
        </span>
        {recent.lastDeleted.value !== undefined && (
          <button type="button" onClick={recent.undoDeletion}>
            Restore {recent.lastDeleted.value}
          </button>
        )}
      </footer>
    </Dialog>
  );
}
