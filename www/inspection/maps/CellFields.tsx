/** How pixels become readings. These are settings of the whole inspection, as rows of a `fields` grid. */

import { useSignal } from "@preact/signals";
import { parseNumber, short } from "../../base/format.ts";
import { useModel } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";

interface Props {
  label: string;
  /** `null` leaves it to the file, the model or the engine. */
  value: number | null | undefined;
  /** What holds while it is empty. */
  usual?: number | null;
  after: string;
  isRefused: boolean;
  onChange(value: number | null): void;
}

/** A number that may be left empty. */
export function OptionalAmount({ label, value = null, usual, after, isRefused, onChange }: Props) {
  const typing = useSignal<string | undefined>(undefined);
  const text = typing.value ?? (value === null ? "" : short(value));
  const isNumber = text.trim() === "" || parseNumber(text) !== undefined;
  return (
    <>
      <span>{label}</span>
      <span class="with-unit">
        <input
          type="text"
          class="number"
          inputMode="decimal"
          autoComplete="off"
          aria-label={label}
          aria-invalid={isRefused || !isNumber}
          placeholder={usual == null ? undefined : short(usual, 4)}
          value={text}
          onInput={({ currentTarget: { value: typed } }) => {
            typing.value = typed;
            const number = typed.trim() === "" ? null : parseNumber(typed);
            if (number !== undefined) onChange(number);
          }}
        />
        <span class="muted">{after}</span>
      </span>
    </>
  );
}

export function CellFields({
  isCellNeeded = false,
  hasTotals = true,
}: {
  isCellNeeded?: boolean;
  hasTotals?: boolean;
}) {
  const { model, unit } = useModel();
  const { errors, fields, set } = useInspection().settingsForm;
  const { cell, usualMinTotal } = model.value;
  return (
    <>
      <OptionalAmount
        label="Cell size"
        value={fields.value?.cell}
        usual={cell}
        after={cell === null ? `${unit.value}; each is one reading` : `${unit.value}; the model allows ${short(cell)}`}
        isRefused={isCellNeeded || "cell" in errors.value}
        onChange={(size) => set("cell", size)}
      />
      {hasTotals && (
        <OptionalAmount
          label="Least total"
          value={fields.value?.min_total}
          usual={usualMinTotal}
          after="%; a pixel under it is masked"
          isRefused={"min_total" in errors.value}
          onChange={(total) => set("min_total", total)}
        />
      )}
    </>
  );
}
