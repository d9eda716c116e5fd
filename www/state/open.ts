/** Opening a model from files, a link, an example or the last visit. */

import { batch, effect, signal } from "@preact/signals";
import { engine, type ModelSource, type ModelSummary, type Received, type Unit } from "../engine/engine.ts";
import { EXAMPLES, type Example } from "../examples/list.ts";
import { arrival, askForFile, Cancelled, fetchPackage, readFile, readFiles } from "./arrivals.ts";
import { closeDialog } from "./dialog.ts";
import { forgetDraft } from "./draft.ts";
import { dropImports, importFiles, readingsAmong } from "./importing.ts";
import { withOwnSettings } from "./judging.ts";
import { restoreView, saveView } from "./kept.ts";
import { opened } from "./model.ts";
import { notify, reportProblem } from "./notices.ts";
import { changeReadings, readings, without, withSerial } from "./readings.ts";
import * as storage from "./storage.ts";

const EXAMPLE_FILES = import.meta.glob<string>("../../models/*", { query: "?url", import: "default", eager: true });

export const isOpening = signal(false);

/** Asks for each file that the model names and that did not come with it. */
async function complete(given: ModelSource): Promise<[ModelSource, ModelSummary]> {
  for (let source = given; ; ) {
    try {
      return [source, await engine.open(source)];
    } catch (cause) {
      const missing = await engine.missingFile();
      if (missing === undefined) throw cause;
      source = { ...source, files: [...source.files, ...(await askForFile(missing))] };
    }
  }
}

/** Shows what was received. Says whether it was stored too, and so will be there after a reload. */
async function show({ source: given, view, readings: brought }: Received, name: string): Promise<boolean> {
  const [source, summary] = await complete(given);
  const { fingerprint } = summary;
  const title = summary.name ?? name.replace(/\.\w+$/, "");
  // At once, so that no view asks the engine about a model that it no longer holds.
  batch(() => {
    if (opened.value) closeDialog();
    dropImports();
    restoreView(withOwnSettings(view, storage.loadView(fingerprint)), summary);
    readings.value = [];
    forgetDraft(fingerprint);
    opened.value = { ...summary, source, title, received: { fingerprint, source } };
  });
  storage.storeLastFingerprint(fingerprint);

  let own = 0;
  await changeReadings((list) => {
    // Those that came this way before may have been given a serial number since.
    const others = without(list, brought).map((record) => withSerial(record, undefined));
    const added = without(without(brought, list), others);
    own = list.length + added.length - brought.length;
    return [...list, ...added];
  });
  if (own > 0 && brought.length > 0) {
    notify("Readings came with this model. The table also has others that this browser had kept.");
  }
  return storage.storeModel(fingerprint, { source, title }).then(
    () => true,
    () => false,
  );
}

let queue = Promise.resolve(true);

/** One at a time, and the model that was open stays if this one fails. Says whether it opened. */
export function attempt(failure: string, open: () => Promise<unknown>): Promise<boolean> {
  queue = queue.then(async () => {
    isOpening.value = true;
    try {
      await open();
      return true;
    } catch (cause) {
      if (!(cause instanceof Cancelled)) reportProblem(failure, cause);
      return false;
    } finally {
      isOpening.value = false;
    }
  });
  return queue;
}

/** Files of readings are previewed, after any model that came with them has opened. */
export async function openFiles(files: File[]): Promise<boolean> {
  if (arrival.value?.kind === "missing") {
    arrival.value.supply(files);
    return queue;
  }
  const tables = await readingsAmong(files);
  const others = files.filter((file) => !tables.includes(file));
  const isOpen = others.length > 0 ? await openModelFiles(others) : opened.value !== undefined;
  if (isOpen) await importFiles(tables);
  return isOpen;
}

async function fetchExample(file: string): Promise<Blob> {
  const response = await fetch(EXAMPLE_FILES[`../../models/${file}`] ?? file);
  if (!response.ok) throw new Error(`${file} could not be fetched (status ${response.status})`);
  return response.blob();
}

export async function openSampleReadings(name: string): Promise<void> {
  try {
    await importFiles([new File([await fetchExample(name)], name)]);
  } catch (cause) {
    reportProblem(`Cannot open ${name}`, cause);
  }
}

function openModelFiles(files: File[]): Promise<boolean> {
  const name = files[0]?.name ?? "";
  return attempt(`Cannot open ${name}`, async () => {
    await show(await engine.readFiles(await readFiles(files, { areAlone: true })), name);
  });
}

/** For an imported file that states no unit. */
export function reopenInUnit(unit: Unit): Promise<boolean> {
  return attempt("Cannot change the unit", async () => show(await engine.inUnit(unit), "part"));
}

export function openExample({ name, title, files = [], view }: Example): Promise<boolean> {
  const download = async (file: string) => readFile(file, await fetchExample(file));
  return attempt(`Cannot open ${title}`, async () => {
    const source = {
      text: await (await fetchExample(`${name}.toml`)).text(),
      files: await Promise.all(files.map(download)),
    };
    await show({ source, view: JSON.stringify(view ?? {}), readings: [] }, title);
  });
}

/** The address would go stale as the view changes, and reloading it would undo the user's work. */
const clearAddress = () => history.replaceState(null, "", location.pathname);

function openAddress(): Promise<boolean> {
  return attempt("Cannot open this link", async () => {
    const hosted = await engine.hostedIn(location.href);
    const received = await (hosted ? fetchPackage(hosted) : engine.readLink(location.href));
    if (await show(received, "Shared model")) clearAddress();
  });
}

async function openLast(): Promise<boolean> {
  const fingerprint = storage.lastFingerprint();
  const last = fingerprint && (await storage.loadModel(fingerprint).catch(() => undefined));
  if (!last) return false;
  return attempt(`Cannot open ${last.title} again`, () =>
    show({ source: last.source, view: null, readings: [] }, `${last.title}.toml`),
  );
}

/** Opens what the address names, else what was last open, else the first example. */
export async function start(): Promise<void> {
  addEventListener("hashchange", () => location.hash && openAddress());
  effect(() => {
    if (opened.value) storage.storeView(opened.value.received.fingerprint, saveView());
  });
  const named = EXAMPLES.find(({ name }) => name === new URLSearchParams(location.search).get("example"));
  if (location.hash && (await openAddress())) return;
  if (named && (await openExample(named))) return clearAddress();
  if (!(await openLast()) && EXAMPLES[0]) await openExample(EXAMPLES[0]);
}
