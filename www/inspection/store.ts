/** All the state of inspecting: the model's inspections, the one that is open, its imports, and the verdicts on it. */

import { computed, effect, signal, untracked } from "@preact/signals";
import { digestsIn } from "../engine/contents.ts";
import type { Document } from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { createChoiceStore } from "./choosing.ts";
import { areCopies } from "./comparing.ts";
import { createDocumentStore } from "./documents.ts";
import { createImportStore } from "./importing.ts";
import { createJudgingStore } from "./judging.ts";
import { createKeeper } from "./keeping.ts";
import { createMapViewStore } from "./maps/showing.ts";
import { createPlacingStore } from "./placing/store.ts";
import { createPorosityStore } from "./porosity/store.ts";
import { createProfileStore } from "./profile.ts";
import { createReadingStore } from "./readings.ts";
import { keyOf } from "./records.ts";
import type { Claim } from "./routing.ts";
import { createSettingsStore } from "./settings.ts";
import { createTypedReadingStore } from "./typed-reading.ts";
import { createUndoStore } from "./undo.ts";
import { createWhatIfStore } from "./what-if.ts";

export type InspectionStore = ReturnType<typeof createInspectionStore>;

export function createInspectionStore(workspace: Workspace) {
  const keeper = createKeeper(workspace);
  const profile = createProfileStore(workspace);
  const documents = createDocumentStore(workspace, keeper, profile);
  const choice = createChoiceStore(workspace, documents, keeper, profile);
  const undo = createUndoStore(workspace, documents, choice);
  const settings = createSettingsStore(workspace, documents, undo);
  const readings = createReadingStore(workspace, documents, undo, profile);
  const judging = createJudgingStore(workspace, documents);
  const whatIf = createWhatIfStore(workspace.savedView);
  const { dispose: disposePorosity, ...porosity } = createPorosityStore(workspace, {
    reviewScan: (file) => imports.reviewScan(file),
    importFiles: (files) => imports.importFiles(files),
    isReviewing: (): boolean => imports.reviewed.value !== undefined,
  });
  const claims: Claim[] = [porosity.claimPorosity];
  const imports = createImportStore(workspace, documents, readings, whatIf, claims);
  const typed = createTypedReadingStore(workspace, documents, settings, readings);
  const { record, records, refusals, document, whenChanged, refresh } = documents;

  /** The order of the list of readings, the first that it shows, and the one that is open. */
  const list = {
    order: signal<"worst" | "file">("worst"),
    start: signal(0),
    open: signal<number | undefined>(undefined),
  };

  // Nothing that was meant for one inspection may land in another.
  const openKey = computed(() => record.value && keyOf(record.value));
  const stopResetting = effect(() => {
    void openKey.value;
    untracked(() => {
      imports.dropImports();
      porosity.dropScan();
      for (const form of [settings.settingsForm, settings.headingForm, settings.nameForm]) form.forget();
      judging.shownPart.value = undefined;
      list.start.value = 0;
      list.open.value = undefined;
      if (["judging", "report", "import"].includes(workspace.dialogs.dialog.value ?? ""))
        workspace.dialogs.closeDialog();
    });
  });

  const mapView = createMapViewStore(workspace, { latest: judging.inspection.answer, judged: judging.judged, openKey });

  // The worker has no more use for the large files of a document that is closed. They are stored by then.
  let named: string[] = [];
  const stopReleasing = effect(() => {
    if (!document.value) return;
    const earlier = named;
    named = digestsIn(document.value);
    workspace.engine.contents.release(earlier.filter((digest) => !named.includes(digest)));
  });

  // What is typed while one part is on show is most likely of that part.
  const stopFollowing = effect(() => {
    const part = judging.shownPart.value;
    if (part) typed.typedSerial.value = part.serial ?? "";
  });

  /** Notes that a link or a package holds this document, if it is still the open one. */
  const noteCopy = (copy: Document) =>
    documents
      .reviseRecord(async (base) =>
        base.hasCopy || !areCopies(base.document, copy) ? undefined : { ...base, hasCopy: true },
      )
      .catch(() => {});

  return {
    ...profile,
    ...choice,
    ...undo,
    ...settings,
    ...readings,
    ...judging,
    ...whatIf,
    ...imports,
    ...porosity,
    ...typed,
    ...mapView,
    placing: createPlacingStore(workspace),
    keeper,
    record,
    records,
    refusals,
    document,
    settledDocument: documents.settled,
    whenChanged,
    /** Settles when forms show whether those changes were made, which is rendered a moment later. */
    whenChecked: () =>
      workspace.activity.busyWith(() => whenChanged().then(() => new Promise((done) => setTimeout(done)))),
    refresh,
    /** The serial number that was last typed may be a sender's, and is not that of the next part. */
    startInspection() {
      typed.typedSerial.value = "";
      return choice.startInspection();
    },
    list,
    /** What each report number has been saved for in this tab. */
    reportSubjects: new Map<string, string>(),
    noteCopy,
    /** Its queries end with the workspace. */
    dispose() {
      stopResetting();
      disposePorosity();
      stopFollowing();
      stopReleasing();
      mapView.dispose();
      judging.dispose();
      documents.dispose();
    },
  };
}
