/** Files of readings on their way in: each is previewed before it joins the readings. */

import { batch, signal } from "@preact/signals";
import { engine, type PackedFile, type ReadOptions } from "../engine/engine.ts";
import { closeDialog, dialog } from "./dialog.ts";
import { notify, reportProblem } from "./notices.ts";
import { changeReadings, readings, without } from "./readings.ts";
import type { Vec3 } from "./space.ts";
import { tool } from "./what-if.ts";

const MAX_BYTES = 64 << 20;
const SNIFFED_BYTES = 1 << 16;

interface Import {
  file: PackedFile;
  /** The same file as it is among the readings, if it is being read again. */
  replaces?: PackedFile;
}

/** The first is the one in the dialog. */
export const imports = signal<Import[]>([]);
/** While the readings' points are being picked on the part: how many are needed, and those so far. */
export const picking = signal<{ count: number; points: Vec3[] } | undefined>(undefined);
export const isPointShown = signal(true);

export function startImport(added: Import[]): void {
  batch(() => {
    imports.value = dialog.value === "import" ? [...imports.value, ...added] : added;
    picking.value = undefined;
    dialog.value = "import";
  });
}

export async function importFiles(files: File[]): Promise<void> {
  for (const file of files) {
    try {
      if (file.size > MAX_BYTES) throw new Error("a file of readings can have at most 64 MB");
      startImport([{ file: await engine.packReadings(file.name, new Uint8Array(await file.arrayBuffer())) }]);
    } catch (cause) {
      reportProblem(`Cannot read ${file.name}`, cause);
    }
  }
}

export const hasLines = (text: string) => text.trim().includes("\n");

export const importText = (text: string) => importFiles([new File([text], "Pasted table")]);

/** Those that are tables of readings: not a model, a link, or a file that a model among them names. */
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

export function changeOptions(change: ReadOptions): void {
  const [first, ...others] = imports.value;
  if (first)
    imports.value = [{ ...first, file: { ...first.file, options: { ...first.file.options, ...change } } }, ...others];
}

export function nextImport(): void {
  batch(() => {
    imports.value = imports.value.slice(1);
    if (imports.value.length === 0) closeDialog();
  });
}

export function dropImports(): void {
  [imports.value, picking.value, isPointShown.value] = [[], undefined, true];
}

export async function acceptImport(): Promise<void> {
  const [first] = imports.value;
  if (!first) return;
  const { file, replaces } = first;
  nextImport();
  if (!replaces && without([file], readings.value).length === 0)
    return notify(`${file.file} is already among the readings.`);
  [isPointShown.value, tool.value] = [false, "inspect"];
  await changeReadings((list) => [...without(list, replaces ? [replaces] : []), file]);
}
