/** The table of readings, and the verdict on them all. */

import { useSignal } from "@preact/signals";
import type { Reading } from "../../engine/engine.ts";
import { counted, perCent, pointText, sentence } from "../../state/format.ts";
import { inspection } from "../../state/inspection.ts";
import { model, unit } from "../../state/model.ts";
import { addReadings, readings, removeReadings } from "../../state/readings.ts";
import { goTo } from "../../state/view.ts";
import { VerdictBadge } from "../../widgets/verdicts.tsx";

export function Readings() {
  const removed = useSignal<{ fingerprint: string; list: Reading[] } | undefined>(undefined);
  const { fingerprint } = model.value;
  const remove = (list: Reading[]) => {
    removed.value = { fingerprint, list };
    removeReadings(list);
  };
  const undoable = removed.value?.fingerprint === fingerprint ? removed.value.list : undefined;
  const result = inspection.isCurrent.value ? inspection.answer.value : undefined;
  return (
    <div class="readings">
      <div class="row">
        <h2 class="grow">Readings</h2>
        {undoable && (
          <button
            type="button"
            class="quiet"
            onClick={() => {
              removed.value = undefined;
              addReadings(undoable);
            }}
          >
            Restore {counted(undoable.length, "reading")}
          </button>
        )}
        {readings.value.length > 0 && (
          <button type="button" class="quiet" onClick={() => remove(readings.value)}>
            Clear
          </button>
        )}
      </div>
      {inspection.error.value && <p class="error">{sentence(inspection.error.value.message)}</p>}
      {readings.value.length === 0 && <p class="muted">None yet. They are kept in this browser.</p>}
      {result && result.points.length > 0 && (
        <>
          <p role="status" aria-label="Overall verdict">
            <VerdictBadge verdict={result.overall.verdict} /> {result.overall.reason}
          </p>
          <table aria-label="Readings">
            <thead>
              <tr>
                <th>At, {unit.value}</th>
                <th>Measured</th>
                <th colSpan={2}>Verdict</th>
              </tr>
            </thead>
            <tbody>
              {result.points.map(({ at, verdict, reason, materials }, index) => (
                <tr key={index} title={reason ?? undefined}>
                  <td>
                    <button type="button" class="link" onClick={() => goTo(at)}>
                      {pointText(at, 5)}
                    </button>
                  </td>
                  <td>
                    {Object.entries(materials).map(
                      ([name, { measured }]) =>
                        measured !== null && (
                          <div key={name}>
                            {name} {perCent(measured)}
                          </div>
                        ),
                    )}
                  </td>
                  <td>{verdict && <VerdictBadge verdict={verdict} />}</td>
                  <td>
                    <button
                      type="button"
                      class="quiet"
                      aria-label={`Remove reading ${index + 1}`}
                      onClick={() => remove(result.readings.slice(index, index + 1))}
                    >
                      ×
                    </button>
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </>
      )}
    </div>
  );
}
