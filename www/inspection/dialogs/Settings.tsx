/** Everything besides the model and the readings that bears on a verdict. */

import { errorText } from "../../base/format.ts";
import { Dialog } from "../../widgets/Dialog.tsx";
import { NumberField } from "../../widgets/NumberField.tsx";
import { useDialogs, useModel } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { DEFAULT_SETTINGS } from "../settings.ts";
import { Certificates } from "./Certificates.tsx";
import { named, Select, TextField } from "./fields.tsx";

function Amount({
  label,
  value,
  after,
  onChange,
}: {
  label: string;
  value: number;
  after: string;
  onChange(value: number): void;
}) {
  return (
    <>
      <span>{label}</span>
      <span class="with-unit">
        <NumberField label={label} value={value} onChange={onChange} />
        <span class="muted">{after}</span>
      </span>
    </>
  );
}

function Scope() {
  const { model } = useModel();
  const { changeSettings, settings } = useInspection();
  const [all, { regions }] = [model.value.regions.map(({ name }) => name), settings.value];
  const counted = regions.length > 0 ? regions : all;
  function toggle(name: string) {
    const chosen = all.filter((own) => counted.includes(own) !== (own === name));
    changeSettings({ regions: chosen.length === all.length ? [] : chosen });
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

export function Settings() {
  const { model, unit } = useModel();
  const { closeDialog } = useDialogs();
  const { changeSettings, inspection, settings, typedSerial } = useInspection();
  const { rule, uncertainty, sampling, rest, max_misfit, max_total_error, max_unlisted } = settings.value;
  const materials = model.value.materials.map(({ name }) => name);
  return (
    <Dialog title="How readings are judged" onClose={closeDialog} isWide>
      <div class="two-columns">
        <div class="fields">
          <Select
            label="Decision rule"
            options={{ simple: "Simple: within the limits", guarded: "Guarded: 2u clear of the limits" }}
            value={rule}
            onChange={(rule) => changeSettings({ rule: rule ?? "simple" })}
          />
          <Amount
            label="Uncertainty u"
            value={Number((100 * (uncertainty ?? 0)).toPrecision(12))}
            after="%, one standard deviation"
            onChange={(value) => changeSettings({ uncertainty: value / 100 || null })}
          />
          <Amount
            label="Sampling volume"
            value={sampling ?? 0}
            after={`${unit.value} across; 0 is a point`}
            onChange={(value) => changeSettings({ sampling: value || null })}
          />
          <Select
            label="The rest is"
            options={named("Not assumed", materials)}
            value={rest}
            onChange={(rest) => changeSettings({ rest })}
          />
          <Scope />
        </div>
        <div class="fields">
          <span class="muted spanning">A reading of elements is doubtful above these limits.</span>
          <Amount
            label="Misfit"
            value={max_misfit}
            after="wt% of any element"
            onChange={(max_misfit) => changeSettings({ max_misfit })}
          />
          <Amount
            label="Error in the total"
            value={max_total_error}
            after="%"
            onChange={(max_total_error) => changeSettings({ max_total_error })}
          />
          <Amount
            label="Unlisted element"
            value={max_unlisted}
            after="wt%"
            onChange={(max_unlisted) => changeSettings({ max_unlisted })}
          />
          <TextField
            label="Serial of typed readings"
            value={typedSerial.value}
            onChange={(text) => (typedSerial.value = text)}
          />
        </div>
      </div>
      <Certificates />
      <footer>
        <span class="error grow" role="status">
          {inspection.error.value && errorText(inspection.error.value)}
        </span>
        <button type="button" onClick={() => changeSettings(DEFAULT_SETTINGS)}>
          Reset
        </button>
        <button type="button" class="primary" onClick={closeDialog}>
          Done
        </button>
      </footer>
    </Dialog>
  );
}
