/** Opening a model from files, a link, an example or the last visit. */

import { batch, effect } from "@preact/signals";
import type { ModelSource, ModelSummary, Received, Unit } from "../engine/engine.ts";
import { fetchExampleFile } from "../examples/files.ts";
import { EXAMPLES, type Example } from "../examples/list.ts";
import type { Arrival } from "../inspection/choosing.ts";
import { readingsAmong } from "../inspection/routing.ts";
import type { InspectionStore } from "../inspection/store.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Address } from "./address.ts";
import { followHistory } from "./history.ts";

/** A model, and whatever came with it. */
type Opening = Pick<Received, "source"> & Partial<Received>;

export function createOpener(workspace: Workspace, inspection: InspectionStore, address: Address) {
  const { storage, draft, activity, provenance } = workspace;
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
  async function show(received: Opening, name: string, arrival: Pick<Arrival, "origin" | "id"> = {}): Promise<boolean> {
    // The engine checks a change to an inspection against the model that it holds.
    await inspection.whenChanged();
    const [source, summary] = await openWithAllFiles(received.source);
    const { fingerprint } = summary;
    const title = summary.name ?? name.replace(/\.\w+$/, "");
    const error = received.inspection_error;
    // At once, so that no view asks the engine about a model that it no longer holds.
    batch(() => {
      if (opened.value) workspace.dialogs.closeDialog();
      inspection.clearChoice();
      // What was typed at a point is not judged without the settings that it came with.
      restoreView(received.view ?? storage.loadView(fingerprint), summary, { withMeasurements: !error });
      draft.forgetDraft(fingerprint);
      opened.value = { ...summary, source, title, received: { fingerprint, source } };
      provenance.startAfresh(received.edited_from ?? undefined);
    });
    storage.storeLastFingerprint(fingerprint);

    let isStored = true;
    await provenance.storeOpenModel().catch((cause) => {
      isStored = false;
      inspection.keeper.warnNotKept(cause);
    });
    await provenance.lookUpRelatives();
    await inspection.loadInspection({ ...arrival, inspection: received.inspection, error });
    const record = inspection.record.value;
    return isStored && record !== undefined && !inspection.keeper.isUnsaved(record);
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

  function openExample({ name, title, files = [], view, hasMap }: Example): Promise<boolean> {
    const download = async (file: string) => readFile(file, await fetchExampleFile(file));
    return changeModel(`Cannot open ${title}`, async () => {
      const source = {
        text: await (await fetchExampleFile(`${name}.toml`)).text(),
        files: await Promise.all(files.map(download)),
      };
      await show({ source, view: JSON.stringify(view ?? {}) }, title);
      if (hasMap) await inspection.addSyntheticMap();
    });
  }

  function openLink(): Promise<boolean> {
    return changeModel("Cannot open this link", async () => {
      const hosted = await session.hostedIn(address.read().href);
      const received = await (hosted ? fetchPackage(hosted) : session.readLink(address.read().href));
      if (await show(received, "Shared model", { origin: "link" })) address.clear();
    });
  }

  /** A model that this browser holds, with one of its inspections. */
  function openStored(fingerprint: string, id?: string): Promise<boolean> {
    return changeModel("Cannot open that model again", async () => {
      if (fingerprint === opened.value?.received.fingerprint) return id && inspection.openInspection(id);
      const stored = await storage.loadModel(fingerprint);
      if (!stored) throw new Error("it is no longer stored in this browser");
      await show({ source: stored.source, edited_from: stored.editedFrom }, `${stored.title}.toml`, { id });
    });
  }

  /** What this entry of the history had open, else what any tab last had. */
  async function openLast(): Promise<boolean> {
    const place = address.place();
    const fingerprint = place?.fingerprint ?? storage.lastFingerprint();
    const last = fingerprint && (await storage.loadModel(fingerprint).catch(() => undefined));
    if (!last) return false;
    const id = place?.inspection ?? storage.lastInspection(fingerprint);
    return changeModel(`Cannot open ${last.title} again`, () =>
      show({ source: last.source, edited_from: last.editedFrom }, `${last.title}.toml`, { id }),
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

  const stopFollowingHistory = followHistory(workspace, inspection, address, { openLink, openStored });
  const stopStoringView = effect(() => {
    if (opened.value) storage.storeView(opened.value.received.fingerprint, saveView());
  });

  function dispose(): void {
    stopFollowingHistory();
    stopStoringView();
  }

  return {
    start: () => activity.busyWith(start),
    openFiles: (files: File[]) => activity.busyWith(() => openFiles(files)),
    openExample,
    openStored,
    reopenInUnit,
    dispose,
  };
}
