/** Inspections as the browser stores them. The engine owns the document, and the page the few facts around it. */

import { asEngineError, type Document, type Verdict } from "../engine/engine.ts";
import { hasFields, isNumber, isText } from "../workspace/saved-view.ts";
import { ofKnownVersion, type StorageBackend, VERSION } from "../workspace/storage.ts";

export type Origin = "own" | "link" | "file" | "carried" | "migrated";

export interface InspectionRecord {
  version: number;
  id: string;
  /** Of the model, as it was opened. */
  fingerprint: string;
  /** New at each write, and empty before the first. A write names the one that it replaces. */
  stamp: string;
  document: Document;
  origin: Origin;
  /** In milliseconds since 1970. */
  created: number;
  changed: number;
  /** Whether a link or a package holds it as it is now. */
  hasCopy: boolean;
  /** As this browser last judged it. Lists show this, since the document's own may be another's claim. */
  verdict: Verdict | null;
}

export interface Listing {
  /** The last changed first. */
  records: InspectionRecord[];
  /** Why each of the others cannot be read. */
  refusals: string[];
}

export const keyOf = ({ fingerprint, id }: Pick<InspectionRecord, "fingerprint" | "id">) =>
  `inspection:${fingerprint}:${id}`;

const hex = (words: number[]) => words.map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");

/** `crypto.randomUUID` and `crypto.subtle` are missing on a site without HTTPS. */
export const randomId = () => hex([...crypto.getRandomValues(new Uint32Array(2))]);

/** The same for the same document, so that one that comes twice is stored once. It is FNV-1a, with two multipliers. */
export function idOf(document: Document): string {
  const text = JSON.stringify(document);
  const hash = (multiplier: number) => {
    let state = 0x811c9dc5;
    for (let at = 0; at < text.length; at++) state = Math.imul(state ^ text.charCodeAt(at), multiplier);
    return state;
  };
  return hex([0x01000193, 0x5bd1e995].map(hash));
}

export const isReceived = ({ origin }: InspectionRecord) => origin === "link" || origin === "file";

export function newRecord(fingerprint: string, id: string, origin: Origin, document: Document): InspectionRecord {
  const now = Date.now();
  const record = { version: VERSION, id, fingerprint, stamp: "", document, origin, created: now, changed: now };
  return { ...record, hasCopy: origin === "link" || origin === "file", verdict: null };
}

/** Enough for a list to show it. The engine checks the document before it is opened. */
const isRecord = hasFields({
  id: isText,
  fingerprint: isText,
  stamp: isText,
  created: isNumber,
  changed: isNumber,
  document: hasFields({ name: isText, files: Array.isArray, typed: Array.isArray }),
});

function checked(stored: unknown): InspectionRecord | undefined {
  const record = ofKnownVersion<InspectionRecord>(stored);
  if (record !== undefined && !isRecord(record)) throw new Error("its record is damaged");
  return record;
}

export async function listRecords(backend: StorageBackend, fingerprint: string): Promise<Listing> {
  const listing: Listing = { records: [], refusals: [] };
  const keys = (await backend.keys()).filter((key) => key.startsWith(keyOf({ fingerprint, id: "" })));
  for (const key of keys) {
    try {
      const record = checked(await backend.get(key));
      if (record) listing.records.push(record);
    } catch (cause) {
      listing.refusals.push(asEngineError(cause).message);
    }
  }
  listing.records.sort((a, b) => b.changed - a.changed);
  return listing;
}

/** Compare and swap: gives the record as it was stored, or undefined if another tab has written since it was read. */
export async function swapRecord(backend: StorageBackend, record: InspectionRecord) {
  const key = keyOf(record);
  let written: InspectionRecord | undefined;
  await backend.update([key], ([stored]) => {
    if ((checked(stored)?.stamp ?? "") !== record.stamp) return {};
    written = { ...record, stamp: randomId() };
    return { [key]: written };
  });
  if (written) backend.announce(record.fingerprint);
  return written;
}

/** Gives the record as it last was, which may be later than the one that the user saw. */
export async function deleteRecord(backend: StorageBackend, record: InspectionRecord): Promise<InspectionRecord> {
  const key = keyOf(record);
  let deleted = record;
  await backend.update([key], ([stored]) => {
    deleted = checked(stored) ?? record;
    // The list that it was migrated from holds the same readings.
    return { [key]: undefined, ...(record.origin === "migrated" && { [`readings:${record.fingerprint}`]: undefined }) };
  });
  backend.announce(record.fingerprint);
  return deleted;
}
