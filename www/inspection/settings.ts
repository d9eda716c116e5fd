/** The settings that bear on verdicts, and what a report says besides. */

import { computed } from "@preact/signals";
import { short } from "../base/format.ts";
import type { InspectOptions, ReportOptions } from "../engine/engine.ts";
import { type Check, hasFields, isList, isNumber, isOneOf, isText } from "../workspace/saved-view.ts";
import type { Workspace } from "../workspace/workspace.ts";

export type Settings = Required<InspectOptions>;

export const DEFAULT_SETTINGS: Settings = {
  rule: "simple",
  uncertainty: null,
  rest: null,
  regions: [],
  sampling: null,
  certificates: [],
  max_misfit: 2,
  max_total_error: 5,
  max_unlisted: 2,
};

const orNull =
  (check: Check): Check =>
  (value) =>
    value === null || check(value);
const isCertificate = hasFields({ elements: hasFields({}), density: orNull(isNumber), source: orNull(isText) });

/** Opening a link again must not undo the settings that the readings in this browser are judged by. */
export function withOwnSettings(received: string | null, stored: string | undefined): string | undefined {
  try {
    const [view, own] = [received, stored].map((json) => JSON.parse(json ?? "null"));
    const bringsSettings = JSON.stringify(view.judging ?? DEFAULT_SETTINGS) !== JSON.stringify(DEFAULT_SETTINGS);
    return JSON.stringify(bringsSettings ? view : { ...view, judging: own.judging });
  } catch {
    return received ?? stored;
  }
}

export type SettingsStore = ReturnType<typeof createSettingsStore>;

export function createSettingsStore({ savedView: { savedField }, models: { unit } }: Workspace) {
  const settings = savedField<Settings>(
    "judging",
    () => DEFAULT_SETTINGS,
    hasFields({
      rule: isOneOf("simple", "guarded"),
      uncertainty: orNull(isNumber),
      rest: orNull(isText),
      regions: isList(isText),
      sampling: orNull(isNumber),
      certificates: isList(hasFields({ 0: isText, 1: isCertificate })),
      max_misfit: isNumber,
      max_total_error: isNumber,
      max_unlisted: isNumber,
    }),
    { isMeasurement: true },
  );

  function changeSettings(change: Partial<Settings>): void {
    settings.value = { ...settings.value, ...change };
  }

  /** A link may bring settings with it, so they are always on show beside the verdict. */
  const settingsInBrief = computed(() => {
    const { rule, uncertainty, rest, regions, sampling, certificates, ...thresholds } = settings.value;
    const areDefault = Object.entries(thresholds).every(
      ([name, value]) => Reflect.get(DEFAULT_SETTINGS, name) === value,
    );
    return [
      rule === "simple" ? "Simple acceptance" : "Guarded acceptance",
      uncertainty && `u = ${short(100 * uncertainty)} %`,
      sampling && `averaged over ${short(sampling)} ${unit.value}`,
      rest && `${rest} is the rest`,
      regions.length > 0 && `only ${regions.join(", ")}`,
      certificates.length > 0 && `own certificate for ${certificates.map(([name]) => name).join(", ")}`,
      !areDefault && "own thresholds",
    ]
      .filter(Boolean)
      .join(" · ");
  });

  /** Of the part that typed readings are taken on. */
  const typedSerial = savedField("serial", () => "", isText, { isMeasurement: true });

  const reportFields = savedField<Omit<ReportOptions, "date">>(
    "report",
    () => ({ id: "", inspector: "", instrument: "" }),
    hasFields({ id: isText, inspector: isText, instrument: isText }),
    { isMeasurement: true },
  );

  return { settings, changeSettings, settingsInBrief, typedSerial, reportFields };
}
