/** The settings that bear on verdicts, what a report says besides, and the inspection's name. */

import { computed } from "@preact/signals";
import { short } from "../base/format.ts";
import type { Certificate, Document, InspectOptions, ReportOptions } from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { isSame } from "./comparing.ts";
import type { DocumentStore } from "./documents.ts";
import { createForm } from "./form.ts";
import type { UndoStore } from "./undo.ts";

/** The engine writes every field, though it can read a document that lacks some. */
export type Settings = Required<InspectOptions>;
export type Heading = Required<ReportOptions>;

export const settingsOf = (document: Document) => document.settings as Settings;

export type SettingsStore = ReturnType<typeof createSettingsStore>;

export function createSettingsStore(workspace: Workspace, documents: DocumentStore, { offerUndo }: UndoStore) {
  const { session } = workspace.engine;
  const { unit } = workspace.models;
  const { document } = documents;

  const settingsForm = createForm(documents, settingsOf, (settings) => ({ kind: "settings", settings }));
  const headingForm = createForm(
    documents,
    ({ heading }) => heading as Heading,
    (heading) => ({ kind: "heading", heading }),
    { keepsVerdict: true },
  );
  const nameForm = createForm(
    documents,
    ({ name }) => ({ name }),
    ({ name }) => ({ kind: "rename", name }),
    { keepsVerdict: true },
  );

  const usual = workspace.queries.query(
    () => true,
    async () => settingsOf(await session.newInspection()),
  );

  /** Text is read by the engine, and undefined is the model's own composition. Rejects what cannot be used. */
  const setCertificate = (material: string, given: Certificate | string | undefined) =>
    settingsForm.update(async (settings) => {
      const certificate = typeof given === "string" ? await session.readCertificate(given) : given;
      const others = settings.certificates.filter(([name]) => name !== material);
      return { certificates: certificate ? [...others, [material, certificate]] : others };
    });

  const report = (cause: unknown) => workspace.notices.reportProblem("Cannot change the settings", cause);

  function resetSettings(): Promise<void> {
    settingsForm.forget();
    return settingsForm.update(async () => settingsOf(await session.newInspection())).catch(report);
  }

  /** Takes back what this tab has changed since `beginSettings`. */
  const revertSettings = () => Promise.all([settingsForm.revert(), headingForm.revert()]).catch(report);

  /** For when a dialog opens. Gives the document as it then is. */
  function beginSettings(): Document | undefined {
    settingsForm.begin();
    headingForm.begin();
    return document.peek();
  }

  /** For when a dialog closes: all that was changed in it is undone together. */
  function offerEarlierSettings(earlier: Document): void {
    const now = document.value;
    if (!now || isSame(now.settings, earlier.settings)) return;
    const inverse = [{ kind: "settings" as const, settings: earlier.settings }];
    offerUndo({ label: "Restore the earlier settings", before: earlier, after: now, inverse });
  }

  /** They are always on show beside the verdict. */
  const settingsInBrief = computed(() => {
    if (!document.value) return "";
    const { rule, uncertainty, rest, regions, certificates, ...more } = settingsOf(document.value);
    const { position_uncertainty, sampling, sampling_depth, cell, min_total, ...others } = more;
    const defaults = usual.answer.value ?? others;
    const areUsual = Object.entries(others).every(([name, value]) => isSame(Reflect.get(defaults, name), value));
    return [
      rule === "simple" ? "Simple acceptance" : "Guarded acceptance",
      uncertainty && `u = ${short(100 * uncertainty)} %`,
      position_uncertainty && `position ± ${short(position_uncertainty)} ${unit.value}`,
      sampling && `averaged over ${short(sampling)} ${unit.value}`,
      sampling_depth && `read ${short(sampling_depth)} ${unit.value} deep`,
      cell && `cells of ${short(cell)} ${unit.value}`,
      min_total != null && `least total ${short(min_total)} %`,
      rest && `${rest} is the rest`,
      regions.length > 0 && `only ${regions.join(", ")}`,
      certificates.length > 0 && `own certificate for ${certificates.map(([name]) => name).join(", ")}`,
      !areUsual && "own thresholds",
    ]
      .filter(Boolean)
      .join(" · ");
  });

  /** The symbols of the elements that the materials or their certificates list. */
  const listedElements = computed(() => {
    const certificates = document.value ? settingsOf(document.value).certificates.map(([, it]) => it) : [];
    const compositions = [...workspace.models.model.value.materials, ...certificates];
    return [...new Set(compositions.flatMap(({ elements }) => Object.keys(elements)))];
  });

  return {
    settingsForm,
    headingForm,
    nameForm,
    setCertificate,
    beginSettings,
    resetSettings,
    revertSettings,
    offerEarlierSettings,
    settingsInBrief,
    listedElements,
  };
}
