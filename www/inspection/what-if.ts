/** Which tool the side pane shows, and how far each material is shifted within its tolerance. */

import { signal } from "@preact/signals";
import { isList, isNumber, isOneOf, type SavedView } from "../workspace/saved-view.ts";

export type WhatIfStore = ReturnType<typeof createWhatIfStore>;

export function createWhatIfStore({ savedField }: SavedView) {
  const tool = savedField<"inspect" | "whatIf" | "check">(
    "tool",
    () => "inspect",
    isOneOf("inspect", "whatIf", "check"),
  );

  /** By material: −1 is its lower limit and 1 its upper. */
  const shifts = savedField<number[]>(
    "shifts",
    ({ materials }) => materials.map(() => 0),
    (saved, { materials }) => isList(isNumber, materials.length)(saved),
  );
  /** The change in a fraction above which the section is marked. It starts as in Ameta and Witherell (2019), figure 9. */
  const threshold = savedField("threshold", () => 0.04, isNumber);

  /** What the shifts come to in the section that is on screen. */
  const shiftedSection = signal<{ marked: number; greatest: number } | undefined>(undefined);

  return { tool, shifts, threshold, shiftedSection };
}
