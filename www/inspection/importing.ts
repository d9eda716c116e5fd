/** Files of readings on their way in: each is previewed before it joins the readings. */

import { batch, signal } from "@preact/signals";
import type { Vec3 } from "../base/space.ts";
import type { PackedFile, ReadOptions } from "../engine/engine.ts";
import { fetchExampleFile } from "../examples/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type ReadingStore, without } from "./readings.ts";
import type { WhatIfStore } from "./what-if.ts";

const MAX_BYTES = 64 << 20;
const SNIFFED_BYTES = 1 << 16;

interface Import {
  file: PackedFile;
  /** The same file as it is among the readings, if it is being read again. */
  replaces?: PackedFile;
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
  { readings, changeReadings }: ReadingStore,
  { tool }: WhatIfStore,
) {
  const { session } = workspace.engine;
  const { busyWith } = workspace.activity;
  const { dialog, closeDialog } = workspace.dialogs;
  const { notify, reportProblem } = workspace.notices;

  /** The first is the one in the dialog. */
  const imports = signal<Import[]>([]);
  /** While the readings' points are being picked on the part: how many are needed, and those so far. */
  const pointPicking = signal<{ count: number; points: Vec3[] } | undefined>(undefined);
  const isPointShown = signal(true);

  function startImport(added: Import[]): void {
    batch(() => {
      imports.value = dialog.value === "import" ? [...imports.value, ...added] : added;
      pointPicking.value = undefined;
      dialog.value = "import";
    });
  }

  async function previewFiles(files: File[]): Promise<void> {
    for (const file of files) {
      try {
        if (file.size > MAX_BYTES) throw new Error("a file of readings can have at most 64 MB");
        startImport([{ file: await session.packReadings(file.name, new Uint8Array(await file.arrayBuffer())) }]);
      } catch (cause) {
        reportProblem(`Cannot read ${file.name}`, cause);
      }
    }
  }

  const importFiles = (files: File[]) => busyWith(() => previewFiles(files));
  const importText = (text: string) => importFiles([new File([text], "Pasted table")]);

  /** Imports one of the files of readings that come with the examples. */
  async function importSample(name: string): Promise<void> {
    try {
      await busyWith(async () => previewFiles([new File([await fetchExampleFile(name)], name)]));
    } catch (cause) {
      reportProblem(`Cannot open ${name}`, cause);
    }
  }

  function changeOptions(change: ReadOptions): void {
    const [first, ...others] = imports.value;
    if (first)
      imports.value = [{ ...first, file: { ...first.file, options: { ...first.file.options, ...change } } }, ...others];
  }

  function nextImport(): void {
    batch(() => {
      imports.value = imports.value.slice(1);
      if (imports.value.length === 0) closeDialog();
    });
  }

  function dropImports(): void {
    imports.value = [];
    pointPicking.value = undefined;
    isPointShown.value = true;
  }

  async function acceptImport(): Promise<void> {
    const [first] = imports.value;
    if (!first) return;
    const { file, replaces } = first;
    nextImport();
    if (!replaces && without([file], readings.value).length === 0)
      return notify(`${file.file} is already among the readings.`);
    isPointShown.value = false;
    tool.value = "inspect";
    await changeReadings((list) => [...without(list, replaces ? [replaces] : []), file]);
  }

  return {
    imports,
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
