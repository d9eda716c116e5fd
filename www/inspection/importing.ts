/** Files of readings on their way in: each is previewed before it joins the readings. */

import { batch, signal } from "@preact/signals";
import type { Vec3 } from "../base/space.ts";
import type { Document, ReadOptions, StoredFile } from "../engine/engine.ts";
import { fetchExampleFile } from "../examples/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { DocumentStore } from "./documents.ts";
import type { ReadingStore } from "./readings.ts";
import type { WhatIfStore } from "./what-if.ts";

const MAX_BYTES = 64 << 20;
const SNIFFED_BYTES = 1 << 16;

interface Import {
  /** Tells it from the next. */
  key: number;
  file: StoredFile;
  /** The name of the file whose way of reading and placing it started with. */
  like?: string | null;
  /** Where it is among the readings, if it is being read again. */
  replaces?: { seen: Document; place: number };
}

export const hasLines = (text: string) => text.trim().includes("\n");

/** The files that are tables of readings: not a model, a link, or a file that a model among them names. */
export async function readingsAmong(files: File[]): Promise<File[]> {
  const start = async (file: File) => (await file.slice(0, SNIFFED_BYTES).text()).replace(/[\0\ufeff\ufffd]/g, "");
  const texts = await Promise.all(files.map((file) => (/\.(toml|txt)$/i.test(file.name) ? start(file) : "")));
  const models = texts.filter((text) => /^[ \t]*(format\s*=|<?(https?|file):\/\/\S*#)/m.test(text));
  return files.filter(
    ({ name }, index) =>
      /\.(csv|tsv|tab|dat|prn|txt|xls[xm]?)$/i.test(name) &&
      !models.some((model) => model === texts[index] || model.includes(`'${name}'`)),
  );
}

export function createImportStore(
  workspace: Workspace,
  { document, whenChanged }: DocumentStore,
  { addFile, readAgain }: ReadingStore,
  { tool }: WhatIfStore,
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

  async function prepareNext(): Promise<void> {
    await whenChanged();
    for (let file = waitingFiles.value[0]; file && !reviewed.value; file = waitingFiles.value[0]) {
      try {
        if (file.size > MAX_BYTES) throw new Error("a file of readings can have at most 64 MB");
        if (!document.value) throw new Error("no inspection is open");
        const bytes = new Uint8Array(await file.arrayBuffer());
        const { stored, like } = await session.prepareReadings(document.value, file.name, bytes);
        if (waitingFiles.value[0] === file) review({ file: stored, like });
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

  async function importFiles(files: File[]): Promise<void> {
    if (files.length === 0) return;
    // One whose points were being picked is given up.
    if (pointPicking.value) dropImports();
    waitingFiles.value = [...waitingFiles.value, ...files];
    await reviewNext();
  }

  const importText = (text: string) => importFiles([new File([text], "Pasted table")]);

  /** Imports one of the files of readings that come with the examples. */
  async function importSample(name: string): Promise<void> {
    try {
      await busyWith(async () => importFiles([new File([await fetchExampleFile(name)], name)]));
    } catch (cause) {
      reportProblem(`Cannot open ${name}`, cause);
    }
  }

  function changeOptions(change: ReadOptions): void {
    const now = reviewed.value;
    if (now) reviewed.value = { ...now, file: { ...now.file, options: { ...now.file.options, ...change } } };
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
    const { file, replaces } = reviewed.value;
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
    importText,
    importSample,
    changeOptions,
    nextImport,
    dropImports,
    acceptImport,
  };
}
