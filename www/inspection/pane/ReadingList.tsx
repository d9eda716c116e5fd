/** The readings, a page at a time. */

import { useSignal } from "@preact/signals";
import { perCent, perCentRange, pointText, probabilityText } from "../../base/format.ts";
import type { Judged, ListedReading, Probe } from "../../engine/engine.ts";
import { Choice } from "../../widgets/Choice.tsx";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { usedColor, VerdictBadge } from "../verdicts.tsx";

const PAGE = 50;

/** The share of its tolerance that a reading uses. */
export function Used({ share }: { share: number | null }) {
  if (share === null) return null;
  return (
    <span class="used">
      <span class="swatch" style={{ background: usedColor(share) }} />
      {Math.round(100 * share)} %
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
  showsSerial: boolean;
  isOpen: boolean;
  onOpen(): void;
  onRemove: (() => void) | undefined;
}

function Row({ reading: { index, probe }, showsSerial, isOpen, onOpen, onRemove }: RowProps) {
  const { at, verdict, reason, materials, used, label, serial, counted } = probe;
  const remarks = [
    !counted && "Not counted.",
    verdict !== "pass" && (reason ?? "It has no value."),
    ...(isOpen ? details(probe) : []),
  ].filter(Boolean);
  return (
    <tbody class={isOpen ? "selected" : undefined}>
      <tr>
        <td>
          <button type="button" class="link" aria-expanded={isOpen} onClick={onOpen}>
            {pointText(at, 5)}
          </button>
          <div class="muted">{label ?? `No. ${index + 1}`}</div>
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
          {onRemove && (
            <button type="button" class="quiet" aria-label={`Remove reading ${index + 1}`} onClick={onRemove}>
              ×
            </button>
          )}
        </td>
      </tr>
      {remarks.length > 0 && (
        <tr class="remarks">
          <td colSpan={4}>{remarks.join(" ").replaceAll(" %", "\u00a0%")}</td>
        </tr>
      )}
    </tbody>
  );
}

export function ReadingList({ result: { count, summary } }: { result: Judged }) {
  const { session } = useEngine();
  const { unit } = useModel();
  const { goTo } = useView();
  const { inspection, listOrder, readings, removeReadings } = useInspection();
  const start = useSignal(0);
  const open = useSignal<number | undefined>(undefined);
  const page = useQuery(
    () => inspection.answer.value && { order: listOrder.value, start: start.value, of: inspection.answer.value },
    ({ order, start }) => session.listReadings(order === "worst", start, PAGE),
  );
  const typed = readings.value.filter((record) => "at" in record);
  const turn = (label: string, sign: string, to: number) => (
    <button
      type="button"
      class="quiet"
      aria-label={label}
      disabled={to < 0 || to >= count}
      onClick={() => (start.value = to)}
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
          value={listOrder.value}
          onChange={(chosen) => ([listOrder.value, start.value] = [chosen, 0])}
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
        {page.answer.value?.map((reading) => {
          const own = typed[reading.index - (count - typed.length)];
          return (
            <Row
              key={reading.index}
              reading={reading}
              showsSerial={summary.serials.length > 1}
              isOpen={open.value === reading.index}
              onOpen={() => {
                open.value = reading.index;
                goTo(reading.probe.at);
              }}
              onRemove={own && (() => removeReadings([own]))}
            />
          );
        })}
      </table>
    </>
  );
}
