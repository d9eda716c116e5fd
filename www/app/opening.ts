/** Opening a model from files, a link, an example or the last visit. */

import { batch, effect } from "@preact/signals";
import type { ModelSource, ModelSummary, Received, Unit } from "../engine/engine.ts";
import { fetchExampleFile } from "../examples/files.ts";
import { EXAMPLES, type Example } from "../examples/list.ts";
import { readingsAmong } from "../inspection/importing.ts";
import { withOwnSettings } from "../inspection/settings.ts";
import type { InspectionStore } from "../inspection/store.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Address } from "./address.ts";

export function createOpener(workspace: Workspace, inspection: InspectionStore, address: Address) {
  const { storage, draft, activity } = workspace;
  const { session } = workspace.engine;
  const { opened, changeModel, lastChange } = workspace.models;
  const { restoreView, saveView } = workspace.savedView;
  const { waitingFor, askForFile, fetchPackage, readFile, readFiles } = workspace.files;

  /** Asks for each file that the model names and that did not come with it. */
  async function openWithAllFiles(given: ModelSource): Promise<[ModelSource, ModelSummary]> {
    for (let source = given; ; ) {
      try {
        return [source, await session.open(source)];
      } catch (cause) {
        const missing = await session.missingFile();
        if (missing === undefined) throw cause;
        source = { ...source, files: [...source.files, ...(await askForFile(missing))] };
      }
    }
  }

  /** Shows what was received. Says whether it was stored too, and so will be there after a reload. */
  async function show({ source: given, view, readings: brought }: Received, name: string): Promise<boolean> {
    const [source, summary] = await openWithAllFiles(given);
    const { fingerprint } = summary;
    const title = summary.name ?? name.replace(/\.\w+$/, "");
    // At once, so that no view asks the engine about a model that it no longer holds.
    batch(() => {
      if (opened.value) workspace.dialogs.closeDialog();
      inspection.clear();
      restoreView(withOwnSettings(view, storage.loadView(fingerprint)), summary);
      draft.forgetDraft(fingerprint);
      opened.value = { ...summary, source, title, received: { fingerprint, source } };
    });
    storage.storeLastFingerprint(fingerprint);

    await inspection.loadReadings(brought);
    return storage.storeModel(fingerprint, { source, title }).then(
      () => true,
      () => false,
    );
  }

  /** Files of readings are previewed, after any model that came with them has opened. */
  async function openFiles(files: File[]): Promise<boolean> {
    if (waitingFor.value?.kind === "missing") {
      waitingFor.value.supply(files);
      return lastChange();
    }
    const tables = await readingsAmong(files);
    const others = files.filter((file) => !tables.includes(file));
    const isOpen = others.length > 0 ? await openModelFiles(others) : opened.value !== undefined;
    if (isOpen) await inspection.importFiles(tables);
    return isOpen;
  }

  function openModelFiles(files: File[]): Promise<boolean> {
    const name = files[0]?.name ?? "";
    return changeModel(`Cannot open ${name}`, async () => {
      await show(await session.readFiles(await readFiles(files, { areAlone: true })), name);
    });
  }

  /** For an imported file that states no unit. */
  function reopenInUnit(unit: Unit): Promise<boolean> {
    return changeModel("Cannot change the unit", async () => show(await session.inUnit(unit), "part"));
  }

  function openExample({ name, title, files = [], view }: Example): Promise<boolean> {
    const download = async (file: string) => readFile(file, await fetchExampleFile(file));
    return changeModel(`Cannot open ${title}`, async () => {
      const source = {
        text: await (await fetchExampleFile(`${name}.toml`)).text(),
        files: await Promise.all(files.map(download)),
      };
      await show({ source, view: JSON.stringify(view ?? {}), readings: [] }, title);
    });
  }

  function openLink(): Promise<boolean> {
    return changeModel("Cannot open this link", async () => {
      const hosted = await session.hostedIn(address.read().href);
      const received = await (hosted ? fetchPackage(hosted) : session.readLink(address.read().href));
      if (await show(received, "Shared model")) address.clear();
    });
  }

  async function openLast(): Promise<boolean> {
    const fingerprint = storage.lastFingerprint();
    const last = fingerprint && (await storage.loadModel(fingerprint).catch(() => undefined));
    if (!last) return false;
    return changeModel(`Cannot open ${last.title} again`, () =>
      show({ source: last.source, view: null, readings: [] }, `${last.title}.toml`),
    );
  }

  /** Opens what the address names, else what was last open, else the first example. */
  async function openFirstModel({ hash, searchParams }: URL): Promise<void> {
    const named = EXAMPLES.find(({ name }) => name === searchParams.get("example"));
    if (hash && (await openLink())) return;
    if (named && (await openExample(named))) return address.clear();
    if (!(await openLast()) && EXAMPLES[0]) await openExample(EXAMPLES[0]);
  }

  /** Opens the first model. If that is the one that was being edited, the edits come back with it. */
  async function start(): Promise<void> {
    const url = address.read();
    const wasEdited = url.hash || url.search ? undefined : storage.lastEdited();
    await openFirstModel(url);
    if (wasEdited && wasEdited === opened.value?.received.fingerprint) await draft.restoreEdits();
  }

  const stopFollowingLinks = address.listen(() => address.read().hash && openLink());
  const stopStoringView = effect(() => {
    if (opened.value) storage.storeView(opened.value.received.fingerprint, saveView());
  });

  function dispose(): void {
    stopFollowingLinks();
    stopStoringView();
  }

  return {
    start: () => activity.busyWith(start),
    openFiles: (files: File[]) => activity.busyWith(() => openFiles(files)),
    openExample,
    reopenInUnit,
    dispose,
  };
}
