/** Everything besides the model and the readings that bears on a verdict. */

import { useSignal } from "@preact/signals";
import { useState } from "preact/hooks";
import { errorText } from "../../base/format.ts";
import { ConfirmButton, Dialog } from "../../widgets/Dialog.tsx";
import { NumberField } from "../../widgets/NumberField.tsx";
import { useDialogs, useModel } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { CellFields } from "../maps/CellFields.tsx";
import type { Settings as Values } from "../settings.ts";
import { Certificates } from "./Certificates.tsx";
import { named, Select } from "./fields.tsx";
import { Laboratory } from "./Laboratory.tsx";

interface AmountProps {
  label: string;
  setting: keyof Values;
  value: number;
  after: string;
  onChange(value: number): void;
}

function Amount({ label, setting, value, after, onChange }: AmountProps) {
  const { settingsForm } = useInspection();
  const isRefused = setting in settingsForm.errors.value;
  return (
    <>
      <span>{label}</span>
      <span class="with-unit">
        <NumberField label={label} value={value} isRefused={isRefused} onChange={onChange} />
        <span class="muted">{after}</span>
      </span>
    </>
  );
}

function Scope({ regions }: { regions: string[] }) {
  const { model } = useModel();
  const { settingsForm } = useInspection();
  const all = model.value.regions.map(({ name }) => name);
  const counted = regions.length > 0 ? regions : all;
  function toggle(name: string) {
    const chosen = all.filter((own) => counted.includes(own) !== (own === name));
    settingsForm.set("regions", chosen.length === all.length ? [] : chosen);
  }
  return (
    <>
      <span>Scope</span>
      <fieldset class="scope" aria-label="Regions that count">
        {all.map((name) => (
          <label key={name}>
            <input
              type="checkbox"
              checked={counted.includes(name)}
              disabled={String(counted) === name}
              onChange={() => toggle(name)}
            />{" "}
            {name}
          </label>
        ))}
      </fieldset>
    </>
  );
}

function Fields({ values }: { values: Values }) {
  const { model, unit } = useModel();
  const { set } = useInspection().settingsForm;
  const { rule, uncertainty, sampling, rest, regions, max_misfit, max_total_error, max_unlisted } = values;
  const { position_uncertainty, sampling_depth } = values;
  const materials = model.value.materials.map(({ name }) => name);
  return (
    <div class="two-columns">
      <div class="fields">
        <Select
          label="Decision rule"
          options={{ simple: "Simple: within the limits", guarded: "Guarded: 2u clear of the limits" }}
          value={rule}
          onChange={(rule) => rule && set("rule", rule)}
        />
        <Amount
          label="Uncertainty u"
          value={Number((100 * (uncertainty ?? 0)).toPrecision(12))}
          after="%, one standard deviation"
          setting="uncertainty"
          onChange={(value) => set("uncertainty", value / 100 || null)}
        />
        <Amount
          label="Position error"
          value={position_uncertainty ?? 0}
          after={`${unit.value}, one standard deviation`}
          setting="position_uncertainty"
          onChange={(value) => set("position_uncertainty", value || null)}
        />
        <Amount
          label="Sampling volume"
          value={sampling ?? 0}
          after={`${unit.value} across; 0 is a point`}
          setting="sampling"
          onChange={(value) => set("sampling", value || null)}
        />
        <Amount
          label="Sampling depth"
          value={sampling_depth ?? 0}
          after={`${unit.value} under the surface; 0 is a ball`}
          setting="sampling_depth"
          onChange={(value) => set("sampling_depth", value || null)}
        />
        <Select
          label="The rest is"
          options={named("Not assumed", materials)}
          value={rest}
          onChange={(rest) => set("rest", rest)}
        />
        <Scope regions={regions} />
      </div>
      <div class="fields">
        <span class="muted spanning">A reading of elements is doubtful above these limits.</span>
        <Amount
          label="Misfit"
          value={max_misfit}
          after="wt% of any element"
          setting="max_misfit"
          onChange={(value) => set("max_misfit", value)}
        />
        <Amount
          label="Error in the total"
          value={max_total_error}
          after="%"
          setting="max_total_error"
          onChange={(value) => set("max_total_error", value)}
        />
        <Amount
          label="Unlisted element"
          value={max_unlisted}
          after="wt%"
          setting="max_unlisted"
          onChange={(value) => set("max_unlisted", value)}
        />
        <span class="muted spanning">Maps are judged in cells. A size that is typed here averages tables too.</span>
        <CellFields />
      </div>
    </div>
  );
}

/** A change holds as soon as it is typed, so that the verdict behind the dialog follows it. */
export function Settings() {
  const { closeDialog } = useDialogs();
  const { inspection, settingsForm, whenChecked } = useInspection();
  const { beginSettings, offerEarlierSettings, resetSettings, revertSettings } = useInspection();
  const [earlier] = useState(beginSettings);
  /** Each makes the fields afresh, without what was typed in them. */
  const resets = useSignal(0);
  const values = settingsForm.fields.value;
  const error = Object.values(settingsForm.errors.value)[0] ?? inspection.error.value;
  if (!values || !earlier) return null;

  const finish = () => {
    settingsForm.forget();
    offerEarlierSettings(earlier);
    closeDialog();
  };
  const discard = () => {
    revertSettings();
    closeDialog();
  };
  function reset(): void {
    resetSettings();
    resets.value += 1;
  }

  return (
    <Dialog title="How readings are judged" onClose={finish} onDiscard={discard} whenChecked={whenChecked} isWide>
      <Fields key={`fields ${resets.value}`} values={values} />
      <Certificates key={`certificates ${resets.value}`} />
      <Laboratory />
      <footer>
        <span class="error grow" role="status">
          {error && errorText(error)}
        </span>
        <button type="button" onClick={reset}>
          Reset
        </button>
        <button type="button" onClick={discard}>
          Cancel
        </button>
        <ConfirmButton onClick={finish}>Done</ConfirmButton>
      </footer>
    </Dialog>
  );
}
