/** Who measured, and the profile that starts the laboratory's inspections of every model. */

import { useSignal } from "@preact/signals";
import { errorText } from "../../base/format.ts";
import { asEngineError } from "../../engine/engine.ts";
import { useIfValid } from "../../widgets/Dialog.tsx";
import { useActivity } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import type { Heading } from "../settings.ts";
import { TextField } from "./fields.tsx";

export const LABORATORY_LABELS = { laboratory: "Laboratory", inspector: "Inspector", instrument: "Instrument" };

export function HeadingFields({ labels }: { labels: Partial<Record<keyof Heading, string>> }) {
  const { headingForm } = useInspection();
  return (
    <>
      {(Object.entries(labels) as [keyof Heading, string][]).map(([key, label]) => (
        <TextField
          key={key}
          label={label}
          value={headingForm.fields.value?.[key] ?? ""}
          onChange={(text) => headingForm.set(key, text)}
        />
      ))}
    </>
  );
}

export function Laboratory() {
  const { busyWith } = useActivity();
  const { document, keepAsProfile, profile, storeProfile } = useInspection();
  const ifValid = useIfValid();
  const outcome = useSignal("");
  async function attempt(work: () => Promise<unknown>, success: string): Promise<void> {
    try {
      await busyWith(work);
      outcome.value = success;
    } catch (cause) {
      outcome.value = `The profile is not changed. ${errorText(asEngineError(cause))}`;
    }
  }
  const keep = () => attempt(async () => document.value && keepAsProfile(document.value), "Kept.");
  return (
    <div class="two-columns laboratory">
      <div class="fields">
        <HeadingFields labels={LABORATORY_LABELS} />
      </div>
      <div class="profile">
        <p class="muted">
          Your laboratory’s profile is these three, the rule, the uncertainty and the certificates. Each new inspection
          starts from it, of any model. {profile.value ? "This browser has one." : "This browser has none yet."}
        </p>
        <div class="row">
          <button type="button" onClick={() => ifValid(keep)}>
            Keep as profile
          </button>
          {profile.value && (
            <button type="button" onClick={() => attempt(() => storeProfile(undefined), "Forgotten.")}>
              Forget profile
            </button>
          )}
          <span class="muted grow" role="status">
            {outcome.value}
          </span>
        </div>
      </div>
    </div>
  );
}
