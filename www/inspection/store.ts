/** All the state of an inspection: its settings, readings and imports, and the verdicts on them. */

import { computed, signal } from "@preact/signals";
import type { Workspace } from "../workspace/workspace.ts";
import { createImportStore } from "./importing.ts";
import { createReadingStore } from "./readings.ts";
import { createSettingsStore } from "./settings.ts";
import { createTypedReadingStore } from "./typed-reading.ts";
import { createWhatIfStore } from "./what-if.ts";

export type InspectionStore = ReturnType<typeof createInspectionStore>;

export function createInspectionStore(workspace: Workspace) {
  const settings = createSettingsStore(workspace);
  const readings = createReadingStore(workspace);
  const whatIf = createWhatIfStore(workspace.savedView);
  const imports = createImportStore(workspace, readings, whatIf);
  const typed = createTypedReadingStore(workspace, settings, readings);

  const inspection = workspace.queries.query(
    () => ({ readings: readings.readings.value, options: settings.settings.value }),
    (request) => workspace.engine.session.inspect(request),
  );

  return {
    ...settings,
    ...readings,
    ...whatIf,
    ...imports,
    ...typed,
    inspection,
    /** The verdicts, while they are on the readings and the settings that the page shows. */
    judged: computed(() => (inspection.isCurrent.value ? inspection.answer.value : undefined)),
    listOrder: signal<"worst" | "file">("worst"),
    /** Drops what belonged to the last model, as another opens. What is stored stays. */
    clear() {
      imports.dropImports();
      readings.readings.value = [];
    },
    dispose() {
      inspection.dispose();
      typed.probe.dispose();
      readings.dispose();
    },
  };
}
