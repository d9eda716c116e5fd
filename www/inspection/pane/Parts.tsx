/** The verdict on each serial number, any of which can be shown alone. */

import { batch } from "@preact/signals";
import type { SerialChoice } from "../../engine/engine.ts";
import { useInspection } from "../context.ts";
import type { Result } from "../judging.ts";
import { VerdictBadge } from "../verdicts.tsx";
import { OneLineForm } from "./OneLineForm.tsx";

export const partName = (serial: string | null) => `Serial ${serial ?? "not given"}`;

export function Parts({ result: { parts, is_one_part } }: { result: Result }) {
  const { changeSerial, list, shownPart } = useInspection();
  const shown = is_one_part ? shownPart.value : undefined;
  function show(part: SerialChoice | undefined): void {
    batch(() => {
      shownPart.value = part;
      list.start.value = 0;
    });
  }
  if (parts.length < 2) return null;
  return (
    <>
      <ul class="serials" aria-label="Verdict on each part">
        {parts.map(({ serial, verdict, reason, readings, set_aside }) => {
          const isShown = shown?.serial === serial;
          return (
            <li key={serial}>
              <button
                type="button"
                class="row quiet"
                title={reason}
                aria-pressed={isShown}
                onClick={() => show(isShown ? undefined : { serial })}
              >
                <span class="grow">{partName(serial)}</span>
                <span class="muted">
                  {readings.toLocaleString("en")}
                  {set_aside > 0 && `, ${set_aside} set aside`}
                </span>
                <VerdictBadge verdict={verdict} />
              </button>
            </li>
          );
        })}
      </ul>
      {shown?.serial === null && (
        <OneLineForm
          label="Serial number of these readings"
          action="Assign"
          onSubmit={(serial) => changeSerial(null, serial)}
        />
      )}
      {shown ? (
        <button type="button" class="link" onClick={() => show(undefined)}>
          Show all parts
        </button>
      ) : (
        <p class="hint">Select a part to see it and report it alone.</p>
      )}
    </>
  );
}
