/** The fractions that the plot's vertical axis spans. */

import type { Vec2 } from "../../base/space.ts";
import type { LinePlot } from "../../engine/engine.ts";

/** A uniform region with no zone would otherwise have no height at all. */
const LEAST_SPAN = 0.02;

/** The pixels of the plot's lower edge and its upper one. */
export const edgesOf = (y: { range(): number[] }): Vec2 => [y.range()[0] ?? 0, y.range()[1] ?? 0];

/** The least range that holds the nominal values, zones and readings of some components, and any `others`. */
export function rangeOf({ stations, readings }: LinePlot, components: number[], others: number[]): Vec2 {
  const values = components.flatMap((component) => [
    ...stations.flatMap(({ components: { [component]: band } }) => (band ? [band.nominal, ...(band.zone ?? [])] : [])),
    ...readings.flatMap(({ values }) => values[component] ?? []),
  ]);
  if (values.length === 0) return [0, 1];
  const low = Math.min(...values, ...others);
  const high = Math.max(...values, ...others);
  const start = Math.min(low, 1 - LEAST_SPAN);
  return [start, Math.max(high, start + LEAST_SPAN)];
}
