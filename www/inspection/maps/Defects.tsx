/** The connected groups of failing cells, largest first. */

import { useSignal } from "@preact/signals";
import { counted, pointText, short } from "../../base/format.ts";
import type { Judged } from "../../engine/engine.ts";
import { useModel } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { Used } from "../pane/ReadingList.tsx";

const FIRST_SHOWN = 6;

export function Defects({ result: { summary, defect_count, defects_used } }: { result: Judged }) {
  const { unit } = useModel();
  const { selectedDefect, showDefect } = useInspection();
  const isWhole = useSignal(false);
  const { defects, serials } = summary;
  if (defects.length === 0) return null;
  const shown = isWhole.value ? defects : defects.slice(0, FIRST_SHOWN);
  return (
    <>
      <table class="tallies defects" aria-label="Defects">
        <thead>
          <tr>
            <th>Defect at, {unit.value}</th>
            <th>Size</th>
            <th>Cells</th>
            <th>Most used</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((defect, index) => (
            <tr key={defect.worst} class={selectedDefect.value === defect.worst ? "selected" : undefined}>
              <td>
                <button
                  type="button"
                  class="link"
                  aria-label={`Go to defect ${index + 1}, at ${pointText(defect.at, 4)}`}
                  onClick={() => showDefect(defect)}
                >
                  <span class="defect-number">{index + 1}</span> {pointText(defect.at, 4)}
                </button>
                {serials.length > 1 && <div class="muted">Serial {defect.serial ?? "none"}</div>}
              </td>
              <td>
                {short(defect.volume ?? defect.area, 3)} {unit.value}
                {defect.volume == null ? "²" : "³"}
              </td>
              <td>{defect.count.toLocaleString("en")}</td>
              <td>
                <Used share={defects_used[index] ?? null} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {isWhole.value && defect_count > defects.length && (
        <p class="hint">
          The largest {defects.length} of {counted(defect_count, "defect")}. The list of readings has every cell.
        </p>
      )}
      {defects.length > FIRST_SHOWN && (
        <button type="button" class="link" onClick={() => (isWhole.value = !isWhole.value)}>
          {isWhole.value ? "Show only the largest" : `Show more of the ${counted(defect_count, "defect")}`}
        </button>
      )}
    </>
  );
}
