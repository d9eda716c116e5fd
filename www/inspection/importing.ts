/** Files of readings on their way in: each is previewed before it joins the readings. */

import { batch, signal } from "@preact/signals";
import type { Vec3 } from "../base/space.ts";
import { digestsIn } from "../engine/contents.ts";
import type { Document, Question, ReadOptions, StoredFile } from "../engine/engine.ts";
import { fetchExampleFile } from "../examples/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { hasReadings } from "./comparing.ts";
import type { DocumentStore } from "./documents.ts";
import { createMapReader } from "./maps/reading.ts";
import type { Answered } from "./questions.ts";
import type { ReadingStore } from "./readings.ts";
import type { Claim } from "./routing.ts";
import type { WhatIfStore } from "./what-if.ts";

const MAX_BYTES = 64 << 20;
/** A larger file is not read just to learn that it has more than one reading. */
const MOST_BYTES_OF_ONE_SPOT = 4 << 20;

interface Import {
  /** Tells it from the next. */
  key: number;
  file: StoredFile;
  /** Whether it is known to be a map before it has been previewed. */
  isMap?: boolean;
  /** The name of the file whose way of reading and placing it started with. */
  like?: string | null;
  /** Where it is among the readings, if it is being read again. */
  replaces?: { seen: Document; place: number };
  /** What it left open, whether or not that has been answered since. */
  asked?: Question[];
  /** The waiting files that hold one spot each, as this one does, and so can be placed with it as a series. */
  spots?: File[];
}

export const hasLines = (text: string) => text.trim().includes("\n");

export function createImportStore(
  workspace: Workspace,
  { document, whenChanged }: DocumentStore,
  { addFile, readAgain }: ReadingStore,
  { tool }: WhatIfStore,
  claims: Claim[],
) {
  const { session } = workspace.engine;
  const { busyWith } = workspace.activity;
  const { dialog, closeDialog } = workspace.dialogs;
  const { reportProblem } = workspace.notices;

  /** The one in the dialog. */
  const reviewed = signal<Import | undefined>(undefined);
  /** Those to come. Each is prepared only in its turn, so that it can be read and placed as the one before it was. */
  const waitingFiles = signal<File[]>([]);
  /** While the readings' points are being picked on the part: how many are needed, and those so far. */
  const pointPicking = signal<{ count: number; points: Vec3[] } | undefined>(undefined);
  const isPointShown = signal(true);

  /** For the later files of a series: how each is to be read, and the file that started it. */
  const inSeries = new WeakMap<File, { options: ReadOptions; first: StoredFile }>();
  const { mapFilesAmong, readMap } = createMapReader(workspace);
  /** All the files of a map, by the first, which waits for them. */
  const ofMap = new WeakMap<File, File[]>();
  let count = 0;
  let preparing = Promise.resolve();

  function review(next: Omit<Import, "key"> | undefined): void {
    batch(() => {
      reviewed.value = next && { ...next, key: count++ };
      pointPicking.value = undefined;
      dialog.value = "import";
    });
  }

  /** Opens the dialog: to ask for files, or on one of the inspection's. */
  function startImport(replaces?: Import["replaces"]): void {
    const file = replaces?.seen.files[replaces.place];
    waitingFiles.value = [];
    review(file && { file, replaces });
  }

  async function prepare(file: File) {
    if (file.size > MAX_BYTES) throw new Error("a file of readings can have at most 64 MB");
    const bytes = new Uint8Array(await file.arrayBuffer());
    return session.prepareReadings(openDocument(), file.name, bytes);
  }

  function openDocument(): Document {
    if (!document.value) throw new Error("no inspection is open");
    return document.value;
  }

  const preview = (file: StoredFile) => session.previewReadings(openDocument(), file, undefined);

  /** The files at the start of a list that each hold one reading, and do not say where it was taken. */
  async function leadingSpots(files: File[]): Promise<File[]> {
    const spots: File[] = [];
    for (const file of files) {
      if (file.size > MOST_BYTES_OF_ONE_SPOT || inSeries.has(file) || ofMap.has(file)) break;
      const { report, error } = await preview({ ...(await prepare(file)).stored, options: {} });
      if (report.readings !== 1 || !error?.settings.includes("placement")) break;
      spots.push(file);
    }
    return spots;
  }

  /** A later file of a series joins the readings unseen, unless it raises something that the first did not. */
  async function nextOfSeries(stored: StoredFile, options: ReadOptions, first: StoredFile) {
    const file = { ...stored, options };
    const headersOf = async (it: StoredFile) =>
      (await preview(it)).report.columns.map(({ header }) => header).join("\n");
    // Columns go by their numbers, which mean something else among other elements.
    if (options.columns?.length && (await headersOf(file)) !== (await headersOf(first)))
      file.options = { ...options, columns: [] };
    const { error, question, report } = await preview(file);
    const isClear = !error && !question && report.questions.length === 0;
    return isClear && (await addFile(file)) ? undefined : { file, like: first.file };
  }

  async function nextToReview(file: File): Promise<Omit<Import, "key"> | undefined> {
    const channels = ofMap.get(file);
    if (channels) return readMap(channels).then((map) => map && { file: map, isMap: true });
    const { stored, like } = await prepare(file);
    const series = inSeries.get(file);
    if (series) return nextOfSeries(stored, series.options, series.first);
    const spots = waitingFiles.value.length > 1 ? await leadingSpots(waitingFiles.value) : [];
    if (spots.length < 2) return { file: stored, like };
    const options = { ...stored.options, series: { index: 0, count: spots.length } };
    return { file: { ...stored, options }, like, spots: spots.slice(1) };
  }

  async function prepareNext(): Promise<void> {
    await whenChanged();
    for (let file = waitingFiles.value[0]; file && !reviewed.value; file = waitingFiles.value[0]) {
      try {
        const next = await nextToReview(file);
        if (next && waitingFiles.value[0] === file) review(next);
      } catch (cause) {
        reportProblem(`Cannot read ${file.name}`, cause);
      }
      if (waitingFiles.value[0] === file) waitingFiles.value = waitingFiles.value.slice(1);
    }
  }

  function reviewNext(): Promise<void> {
    preparing = busyWith(() => preparing.then(prepareNext));
    return preparing;
  }

  /** What no claim takes is tables, and the channels of one map. */
  async function route(given: File[]): Promise<void> {
    let files = given;
    for (const claim of claims) if (files.length > 0) files = await claim(files);
    if (files.length === 0) return;
    // One whose points were being picked is given up.
    if (pointPicking.value) dropImports();
    const channels = await busyWith(() => mapFilesAmong(files));
    if (channels[0]) ofMap.set(channels[0], channels);
    waitingFiles.value = [...waitingFiles.value, ...files.filter((file) => channels.indexOf(file) <= 0)];
    await reviewNext();
  }

  const importFiles = (files: File[]) => route(files).catch((cause) => reportProblem("Cannot read the files", cause));

  const importText = (text: string) => importFiles([new File([text], "Pasted table")]);

  /** Imports one of the files of readings that come with the examples. */
  async function importSample(name: string): Promise<void> {
    try {
      await busyWith(async () => importFiles([new File([await fetchExampleFile(name)], name)]));
    } catch (cause) {
      reportProblem(`Cannot open ${name}`, cause);
    }
  }

  /** Gives an empty inspection the gallery's synthetic map, placed. */
  async function addSyntheticMap(): Promise<void> {
    if (!document.value || hasReadings(document.value)) return;
    const { files, options } = (await import("../examples/synthetic-map.ts")).syntheticMap();
    const map = await readMap(files);
    isPointShown.value = false;
    if (map) await addFile({ ...map, options });
  }

  function changeOptions(change: ReadOptions): void {
    const now = reviewed.value;
    if (now) reviewed.value = { ...now, file: { ...now.file, options: { ...now.file.options, ...change } } };
  }

  function changeAnswers(change: (before: Answered) => Answered): void {
    const now = reviewed.value;
    if (!now) return;
    const before = { asked: now.asked ?? [], options: now.file.options };
    const after = change(before);
    if (after !== before)
      reviewed.value = { ...now, asked: after.asked, file: { ...now.file, options: after.options } };
  }

  /** Gives up the file in the dialog, and with it the rest of a series that it starts. */
  function cancelImport(): Promise<void> {
    const { file, spots } = reviewed.value ?? {};
    const kept = digestsIn(document.value);
    workspace.engine.contents.release(digestsIn(file).filter((digest) => !kept.includes(digest)));
    if (file?.options.series) waitingFiles.value = waitingFiles.value.filter((waiting) => !spots?.includes(waiting));
    return nextImport();
  }

  function nextImport(): Promise<void> {
    batch(() => {
      reviewed.value = undefined;
      closeDialog();
    });
    return reviewNext();
  }

  function dropImports(): void {
    reviewed.value = undefined;
    waitingFiles.value = [];
    pointPicking.value = undefined;
    isPointShown.value = true;
  }

  async function acceptImport(): Promise<void> {
    if (!reviewed.value) return;
    const { file, replaces, spots = [] } = reviewed.value;
    const { series } = file.options;
    for (const [index, spot] of spots.entries()) {
      // A line that was marked in one file could cut another short.
      const options = series && { ...file.options, data_lines: null, series: { ...series, index: index + 1 } };
      if (options) inSeries.set(spot, { options, first: file });
    }
    isPointShown.value = false;
    tool.value = "inspect";
    await Promise.all([
      replaces ? readAgain(replaces.seen, replaces.place, file.options) : addFile(file),
      nextImport(),
    ]);
  }

  return {
    reviewed,
    waitingFiles,
    pointPicking,
    isPointShown,
    startImport,
    importFiles,
    reviewScan: (file: StoredFile) => review({ file }),
    importText,
    importSample,
    addSyntheticMap,
    changeOptions,
    changeAnswers,
    cancelImport,
    dropImports,
    acceptImport,
  };
}
