/** How an inspection is called in lists. */

import { timeText } from "../base/format.ts";
import type { InspectionRecord, Origin } from "./records.ts";

const MOST_SERIALS = 3;

export const ORIGINS: Record<Origin, string> = {
  own: "Started here",
  link: "Came by link",
  file: "Came in a file",
  carried: "Carried over",
  migrated: "From an earlier visit",
};

/** For one that has no name: its parts' serial numbers, or else its date. */
export function standInName({ document: { files, typed }, created }: InspectionRecord): string {
  const given = [...files.map(({ options }) => options.serial), ...typed.map(({ reading }) => reading.serial)];
  const serials = [...new Set(given.flatMap((serial) => serial?.trim() || []))];
  if (serials.length === 0) return `Inspection of ${timeText(created)}`;
  const more = serials.length - MOST_SERIALS;
  return serials.slice(0, MOST_SERIALS).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

export const nameOf = (record: InspectionRecord) => record.document.name || standInName(record);
