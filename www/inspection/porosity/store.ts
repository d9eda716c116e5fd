/** A section image or a CT volume on its way in. Once it has a threshold, it is placed as any file of readings is. */

import { batch, effect, signal, untracked } from "@preact/signals";
import {
  asEngineError,
  type EngineError,
  type OpenedScan,
  type StoredFile,
  type SurveyedScan,
  type Threshold,
} from "../../engine/engine.ts";
import type { Workspace } from "../../workspace/workspace.ts";

interface ScanImport {
  /** Tells it from the next. */
  key: object;
  opened?: OpenedScan;
  surveyed?: SurveyedScan;
  error?: EngineError;
  isSegmenting?: boolean;
}

interface Onward {
  /** Opens the dialog in which a file is placed. */
  reviewScan(file: StoredFile): void;
  importFiles(files: File[]): Promise<void>;
  /** Whether a file is in that dialog. */
  isReviewing(): boolean;
}

export function createPorosityStore(workspace: Workspace, onward: Onward) {
  const { session } = workspace.engine;
  const { dialog, closeDialog } = workspace.dialogs;

  const scanImport = signal<ScanImport | undefined>(undefined);
  /** The share of the pass over the files that is done, while one is under way. */
  const scanProgress = signal<number | undefined>(undefined);
  /** The other files that came with the scan. They have their turn after it. */
  const laterFiles = signal<File[]>([]);

  /** Runs a step at a time, so that the engine can answer others in between. Says whether it came to the end. */
  async function readThrough(key: object): Promise<boolean> {
    for (let share = 0; share < 1; share = await session.continueScan()) {
      if (scanImport.value?.key !== key) return false;
      scanProgress.value = share;
    }
    return scanImport.value?.key === key;
  }

  function update(key: object, change: Partial<ScanImport>): void {
    if (scanImport.value?.key === key) scanImport.value = { ...scanImport.value, ...change };
  }

  async function attempt(key: object, work: () => Promise<void>): Promise<void> {
    try {
      await workspace.activity.busyWith(work);
    } catch (cause) {
      update(key, { error: asEngineError(cause) });
    }
    if (scanImport.value?.key !== key) return;
    update(key, { isSegmenting: false });
    scanProgress.value = undefined;
  }

  /** Gives the names of the files that the scan is read from. Its survey goes on afterwards. */
  async function importScan(files: File[]): Promise<string[] | undefined> {
    const key = {};
    batch(() => {
      scanImport.value = { key };
      scanProgress.value = undefined;
      dialog.value = "porosity";
    });
    const opening = session.openScan(files);
    void attempt(key, async () => {
      update(key, { opened: await opening });
      if (await readThrough(key)) update(key, { surveyed: await session.surveyedScan() });
    });
    return (await opening.catch(() => undefined))?.files;
  }

  async function claimPorosity(files: File[]): Promise<File[]> {
    const images = files.filter(({ name }) => /\.(tiff?|png|nrrd|nhdr|mh[ad])$/i.test(name));
    if (images.length === 0) return files;
    const offered = new Set(await session.scanFiles(files));
    if (offered.size === 0) return files;
    const used = await importScan(files.filter(({ name }) => offered.has(name)));
    const taken = new Set(used?.map((name) => name.split(/[/\\]/).at(-1)));
    // An image that is not of the series has been noted as left out.
    const isLeftOut = (file: File) => offered.has(file.name) && (!used || images.includes(file));
    laterFiles.value = [...laterFiles.value, ...files.filter((file) => !taken.has(file.name) && !isLeftOut(file))];
    return [];
  }

  async function segmentScan(threshold: Threshold): Promise<void> {
    const key = scanImport.value?.key;
    if (!key) return;
    update(key, { error: undefined, isSegmenting: true });
    await attempt(key, async () => {
      await session.startSegmenting(threshold);
      if (!(await readThrough(key))) return;
      const file = await session.segmentedScan();
      if (scanImport.value?.key === key) onward.reviewScan(file);
    });
  }

  // Whatever closes or replaces the dialog gives the scan up.
  const stopFollowing = effect(() => {
    if (dialog.value === "porosity" || !scanImport.peek()) return;
    scanImport.value = undefined;
    session.closeScan().catch(() => undefined);
  });

  const stopPassingOn = effect(() => {
    const files = laterFiles.value;
    if (files.length === 0 || dialog.value || onward.isReviewing()) return;
    laterFiles.value = [];
    untracked(() => void onward.importFiles(files));
  });

  return {
    scanImport,
    scanProgress,
    importScan,
    claimPorosity,
    segmentScan,
    /** Also forgets the files that came with it. */
    dropScan(): void {
      laterFiles.value = [];
      if (dialog.value === "porosity") closeDialog();
    },
    dispose(): void {
      stopFollowing();
      stopPassingOn();
    },
  };
}
