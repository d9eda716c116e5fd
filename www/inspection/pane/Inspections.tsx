/** The name of the open inspection, where it came from and where it exists, and the model's others. */

import { counted, errorText, sentence, timeText } from "../../base/format.ts";
import { useDialogs } from "../../workspace/context.ts";
import { hasReadings } from "../comparing.ts";
import { useInspection } from "../context.ts";
import { nameOf, ORIGINS, standInName } from "../naming.ts";
import { type InspectionRecord, isReceived } from "../records.ts";
import { VerdictBadge } from "../verdicts.tsx";

const MOST_OTHERS = 3;

export function InspectionName({ record }: { record: InspectionRecord }) {
  const { dialog } = useDialogs();
  const { arrivalNotes, keeper, nameForm, startInspection } = useInspection();
  const isUnsaved = keeper.isUnsaved(record);
  const isEmpty = record.stamp === "" && !isUnsaved;
  const arrival = arrivalNotes.value?.id === record.id ? arrivalNotes.value : undefined;
  return (
    <>
      <div class="row">
        <input
          key={record.id}
          type="text"
          class="grow name"
          autoComplete="off"
          aria-label="Name of the inspection"
          placeholder={isEmpty ? "Name this inspection" : standInName(record)}
          value={nameForm.fields.value?.name}
          onChange={({ currentTarget }) => nameForm.set("name", currentTarget.value)}
          onInput={({ currentTarget }) => nameForm.type("name", currentTarget.value)}
        />
        <button type="button" aria-label="New inspection" disabled={isEmpty} onClick={startInspection}>
          New
        </button>
      </div>
      {!isEmpty && (
        <p class="hint whereabouts">
          {ORIGINS[record.origin]}
          {!record.hasCopy && hasReadings(record.document) && (
            <>
              {" · "}
              <button type="button" class="link" title="Save a package" onClick={() => (dialog.value = "share")}>
                Exists only in this {isUnsaved ? "tab" : "browser"}
              </button>
            </>
          )}
        </p>
      )}
      {arrival?.notes.map((note) => (
        <p key={note} class="warning">
          {sentence(note)}
        </p>
      ))}
      {arrival?.openAsSent && (
        <button type="button" class="link" onClick={arrival.openAsSent}>
          Open it as it was sent
        </button>
      )}
    </>
  );
}

/** Shown where a reading is about to be added to an inspection that someone else set up. */
export function NotYourOwn() {
  const { record, settingsInBrief } = useInspection();
  const open = record.value;
  if (!open || !isReceived(open)) return null;
  return (
    <p class="warning">
      This goes into “{nameOf(open)}”, which {ORIGINS[open.origin].toLowerCase()}, and is judged by its settings:{" "}
      {settingsInBrief.value}. To use your own, first press New, under Readings.
    </p>
  );
}

export function OtherInspections({ record }: { record: InspectionRecord }) {
  const { dialog } = useDialogs();
  const { canRecord, mergeIn, openInspection, records } = useInspection();
  const others = records.value.filter(({ id }) => id !== record.id);
  if (others.length === 0) return null;
  return (
    <div class="others">
      <p class="hint">Also of this model, each with its own settings</p>
      <ul aria-label="Other inspections">
        {others.slice(0, MOST_OTHERS).map((other) => (
          <li key={other.id} class="row">
            <button
              type="button"
              class="link grow"
              title={ORIGINS[other.origin]}
              onClick={() => openInspection(other.id)}
            >
              {nameOf(other)}
            </button>
            {records.value.some((it) => it !== other && nameOf(it) === nameOf(other)) && (
              <span class="hint" title={timeText(other.changed)}>
                {ORIGINS[other.origin]}
              </span>
            )}
            {other.verdict && canRecord.value && <VerdictBadge verdict={other.verdict} />}
            <button
              type="button"
              class="quiet"
              aria-label={`Merge ${nameOf(other)}`}
              title="Copy its readings into the open inspection, and none of its settings"
              disabled={!hasReadings(other.document)}
              onClick={() => mergeIn(other.document)}
            >
              Merge
            </button>
          </li>
        ))}
      </ul>
      {others.length > MOST_OTHERS && (
        <button type="button" class="link" onClick={() => (dialog.value = "recent")}>
          See {counted(others.length - MOST_OTHERS, "more inspection")}
        </button>
      )}
    </div>
  );
}

/** Inspections that came with the model, or are stored for it, and cannot be opened. */
export function Refusals() {
  const { arrivalError, refusals } = useInspection();
  return (
    <>
      {arrivalError.value && (
        <div class="callout refused" role="alert">
          <b>The inspection that came with this model cannot be opened</b>
          <p>{errorText(arrivalError.value)}</p>
          <p>Its readings and settings are not used, and there is no verdict on them.</p>
          <button type="button" onClick={() => (arrivalError.value = undefined)}>
            Dismiss
          </button>
        </div>
      )}
      {[...new Set(refusals.value)].map((refusal) => (
        <p key={refusal} class="callout refused" role="alert">
          This browser holds an inspection of this model that cannot be opened, and is left as it is.{" "}
          {sentence(refusal)}
        </p>
      ))}
    </>
  );
}
