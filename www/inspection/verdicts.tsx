/** A verdict always has a shape or a word as well as its colour. */

import type { Vec2 } from "../base/space.ts";
import type { Verdict } from "../engine/engine.ts";
import { useDraft } from "../workspace/context.ts";

const SIGNS: Record<Verdict, string> = {
  pass: "✓",
  fail: "✕",
  partial: "…",
  undecided: "?",
  unspecified: "–",
  outside: "∅",
};

const CIRCLE = "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0Z";
const CROSS = "M-5.5-3.3l2.2-2.2L0-2.2l3.3-3.3 2.2 2.2L2.2 0l3.3 3.3-2.2 2.2L0 2.2l-3.3 3.3-2.2-2.2L-2.2 0Z";
const TRIANGLE = "M0-5.5l5.5 9.5h-11Z";

const markerShape = (verdict: Verdict | null) => (verdict === "pass" ? CIRCLE : verdict === "fail" ? CROSS : TRIANGLE);

/** From white to purple as a reading uses up its tolerance, and red beyond that. */
export function usedColor(share: number): string {
  const channel = (end: number) => Math.round(255 + (end - 255) * share);
  return share > 1 + 1e-6 ? "#ff5a4d" : `rgb(${[122, 1, 119].map(channel).join(" ")})`;
}

export function VerdictBadge({ verdict }: { verdict: Verdict }) {
  const { isModelStale } = useDraft();
  if (isModelStale.value) return null;
  return (
    <span class={`badge ${verdict}`}>
      <span aria-hidden="true">{SIGNS[verdict]}</span> {verdict}
    </span>
  );
}

interface MarkerProps {
  at: Vec2;
  verdict: Verdict | null;
  color?: string;
  /** One that is set aside or out of scope is hollow and dashed. */
  isCounted?: boolean;
}

/** A reading in a drawing. */
export function Marker({ at, verdict, color, isCounted = true }: MarkerProps) {
  const { isModelStale } = useDraft();
  if (isModelStale.value) return null;
  return (
    <path
      class={`marker ${verdict}${isCounted ? "" : " uncounted"}`}
      style={{ fill: color }}
      d={markerShape(verdict)}
      transform={`translate(${at})`}
    />
  );
}
