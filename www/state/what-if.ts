/** Which tool the side pane shows, and how far each material is shifted within its tolerance. */

import { signal } from "@preact/signals";
import { isList, isNumber, isOneOf, kept } from "./kept.ts";

export const tool = kept<"inspect" | "whatIf" | "check">(
  "tool",
  () => "inspect",
  isOneOf("inspect", "whatIf", "check"),
);

/** By material: −1 is its lower limit and 1 its upper. */
export const shifts = kept<number[]>(
  "shifts",
  ({ materials }) => materials.map(() => 0),
  (saved, { materials }) => isList(isNumber, materials.length)(saved),
);
/** The paper's. */
export const threshold = kept("threshold", () => 0.04, isNumber);

/** What the shifts come to in the section that is on screen. */
export const shiftedSection = signal<{ marked: number; greatest: number } | undefined>(undefined);
