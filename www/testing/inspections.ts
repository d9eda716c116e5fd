/** A stand-in for the engine's half of inspections. A typed reading with more than 50 % of A fails. */

import type { Document, DocumentChange, InspectOptions, LaboratoryProfile, Reading } from "../engine/engine.ts";

export function documentWith(readings: Reading[] = [], settings: InspectOptions = {}): Document {
  return {
    format: 1,
    name: "",
    units: null,
    basis: null,
    settings: { rule: "simple", uncertainty: null, regions: [], certificates: [], ...settings },
    files: [],
    typed: readings.map((reading) => ({ reading, set_aside: null })),
    heading: { id: "", inspector: "", instrument: "" },
    verdict: null,
  };
}

function checked(document: Document): Document {
  if (document.format !== 1) throw new Error("this inspection was made by a newer Transect");
  return structuredClone(document);
}

function changeInspection(document: Document, change: DocumentChange): Document {
  const next = checked(document);
  if (change.kind === "rename") return { ...next, name: change.name };
  if (change.kind === "heading") return { ...next, heading: change.heading };
  if (change.kind === "settings") {
    if (Number(change.settings.uncertainty) > 0.25) throw new Error("the uncertainty is too large");
    next.settings = change.settings;
  } else if (change.kind === "addFile") {
    const { stored } = change;
    if (next.files.some(({ file }) => file === stored.file)) throw new Error(`${stored.file} is already there`);
    next.files.push(stored);
  } else if (change.kind === "addTyped") next.typed.push({ reading: change.reading, set_aside: null });
  else if (change.kind === "removeTyped") next.typed.splice(change.typed, 1);
  else throw new Error(`the stand-in cannot do ${change.kind}`);
  return { ...next, verdict: null };
}

export const inspectionSession = {
  newInspection: (profile?: LaboratoryProfile) => documentWith([], profile && { rule: profile.rule }),
  profileOf: ({ settings }: Document) => ({ rule: settings.rule }),
  changeInspection,
  mergeInspections: (own: Document, other: Document) => ({
    ...own,
    typed: [...own.typed, ...other.typed],
    verdict: null,
  }),
  carryInspection: ({ settings, typed }: Document, withReadings: boolean) => ({
    document: { ...documentWith([], settings), typed: withReadings ? typed : [] },
    notes: [],
  }),
  migrateInspection(readings: string, view = "{}") {
    const { judging } = JSON.parse(view);
    if (judging?.rule === "unheard of") throw new Error("this inspection was made by a newer Transect");
    return { document: documentWith(JSON.parse(readings), judging), notes: [] };
  },
  prepareReadings({ files }: Document, file: string, bytes: Uint8Array) {
    const last = files.at(-1);
    return {
      stored: { file, content: new TextDecoder().decode(bytes), options: last?.options ?? {} },
      like: last?.file,
    };
  },
  previewReadings: () => ({ report: { readings: 1 } }),
  inspect(document: Document) {
    const { files, typed } = checked(document);
    const verdict = typed.some(({ reading }) => Number(reading.measured.A) > 0.5) ? "fail" : "pass";
    return { count: files.length + typed.length, verdict: { verdict }, maps: [] };
  },
};
