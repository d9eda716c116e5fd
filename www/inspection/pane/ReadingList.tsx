/** The readings, a page at a time. */

import { useComputed } from "@preact/signals";
import { perCent, perCentRange, pointText, probabilityText } from "../../base/format.ts";
import type { Document, Judged, ListedReading, Probe } from "../../engine/engine.ts";
import { Choice } from "../../widgets/Choice.tsx";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { usedColor, VerdictBadge } from "../verdicts.tsx";
import { OneLineForm } from "./OneLineForm.tsx";

const PAGE = 50;

/** The share of its tolerance that a reading uses. */
export function Used({ share }: { share: number | null }) {
  if (share === null) return null;
  return (
    <span class="used">
      <span class="swatch" style={{ background: usedColor(share) }} />
      {Math.round(100 * share) >= 999 ? ">999" : Math.round(100 * share)} %
    </span>
  );
}

function details({ materials, uncertainty, probability, fit, notes }: Probe): string[] {
  const zones = Object.entries(materials).flatMap(([name, { zone }]) =>
    zone ? `${name} zone ${perCentRange(zone)}.` : [],
  );
  return [
    ...zones,
    ...(fit
      ? [
          `Fit: residual ${fit.residual.toFixed(2)} wt%, total ${perCent(fit.total)}, ±${(100 * fit.uncertainty).toFixed(2)} %.`,
        ]
      : []),
    ...(uncertainty && probability !== null
      ? [
          `With u = ${(100 * uncertainty).toFixed(2)} %, the probability of conformity is ${probabilityText(probability)}.`,
        ]
      : []),
    ...notes,
  ];
}

interface RowProps {
  reading: ListedReading;
  /** The document in which it has its number. */
  seen: Document;
  showsSerial: boolean;
}

function Row({ reading: { index, typed, probe }, seen, showsSerial }: RowProps) {
  const { goTo } = useView();
  const { countAgain, list, removeTyped, setAside } = useInspection();
  const { at, verdict, reason, materials, used, label, serial, counted, set_aside } = probe;
  const isOpen = list.open.value === index;
  function onOpen(): void {
    list.open.value = index;
    goTo(at);
  }
  const remarks = [
    set_aside ? `Set aside: “${set_aside}”.` : !counted && "Not counted.",
    verdict !== "pass" && (reason ?? "It has no value."),
    ...(isOpen ? details(probe) : []),
  ].filter(Boolean);
  return (
    <tbody class={`${isOpen ? "selected" : ""} ${counted ? "" : "uncounted"}`}>
      <tr>
        <td>
          <button type="button" class="link" aria-expanded={isOpen} onClick={onOpen}>
            {pointText(at, 5)}
          </button>
          <div class="muted">{[`No. ${index + 1}`, label].filter(Boolean).join(" · ")}</div>
          {showsSerial && serial && <div class="muted">Serial {serial}</div>}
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
        <td>
          {verdict && <VerdictBadge verdict={verdict} />}
          <div>
            <Used share={used} />
          </div>
        </td>
        <td>
          {typed !== null && (
            <button
              type="button"
              class="quiet"
              aria-label={`Remove reading ${index + 1}`}
              onClick={() => removeTyped(seen, [typed])}
            >
              ×
            </button>
          )}
        </td>
      </tr>
      {(remarks.length > 0 || isOpen) && (
        <tr class="remarks">
          <td colSpan={4}>
            {remarks.join(" ").replaceAll(" %", "\u00a0%")}
            {isOpen && !set_aside && (
              <OneLineForm
                label="Reason not to count it"
                action="Set aside"
                onSubmit={(why) => setAside(seen, index, why)}
              />
            )}
            {isOpen && set_aside && (
              <p class="count-again">
                <button type="button" onClick={() => countAgain(seen, index)}>
                  Count it again
                </button>
              </p>
            )}
          </td>
        </tr>
      )}
    </tbody>
  );
}

export function ReadingList({ result: { count, summary } }: { result: Judged }) {
  const { session } = useEngine();
  const { unit } = useModel();
  const { judged, list } = useInspection();
  // Readings may have been removed since the page was turned.
  const start = useComputed(() => (list.start.value < (judged.value?.count ?? 0) ? list.start.value : 0));
  const page = useQuery(
    () => judged.value && { order: list.order.value, start: start.value, seen: judged.value.document },
    async ({ order, start, seen }) => ({ seen, rows: await session.listReadings(order === "worst", start, PAGE) }),
  );
  const listed = page.answer.value;
  const turn = (label: string, sign: string, to: number) => (
    <button
      type="button"
      class="quiet"
      aria-label={label}
      disabled={to < 0 || to >= count}
      onClick={() => (list.start.value = to)}
    >
      {sign}
    </button>
  );
  return (
    <>
      <div class="row">
        <Choice
          label="Order of the readings"
          options={{ worst: "Worst first", file: "In order" }}
          value={list.order.value}
          onChange={(chosen) => ([list.order.value, list.start.value] = [chosen, 0])}
        />
        {count > PAGE && (
          <span class="pages">
            {turn("Previous readings", "‹", start.value - PAGE)}
            {start.value + 1}–{Math.min(start.value + PAGE, count)}
            {turn("Next readings", "›", start.value + PAGE)}
          </span>
        )}
      </div>
      <table aria-label="Readings">
        <thead>
          <tr>
            <th>At, {unit.value}</th>
            <th>Measured</th>
            <th colSpan={2}>Verdict, used</th>
          </tr>
        </thead>
        {listed?.rows.map((reading) => (
          <Row key={reading.index} reading={reading} seen={listed.seen} showsSerial={summary.serials.length > 1} />
        ))}
      </table>
    </>
  );
}
