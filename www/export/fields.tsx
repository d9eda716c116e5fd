/** Rows of the Export dialog's form. */

import { useSignal } from "@preact/signals";
import { useId } from "preact/hooks";
import { parseNumber, short } from "../base/format.ts";
import { Options } from "../widgets/Options.tsx";

interface InputProps {
  id?: string;
  label: string;
  value: number | null | undefined;
  /** What the engine chooses while the field is empty. */
  usual?: number | null;
  onChange(value: number | undefined): void;
}

/** A number that may be left out. Text that is no number is passed on as NaN, which the engine refuses. */
export function OptionalNumber({ id, label, value, usual, onChange }: InputProps) {
  const typed = useSignal<string | undefined>(undefined);
  return (
    <input
      id={id}
      type="text"
      class="number"
      autoComplete="off"
      aria-label={label}
      aria-invalid={Number.isNaN(value)}
      placeholder={typeof usual === "number" ? short(usual, 4) : "auto"}
      value={typed.value ?? (typeof value === "number" ? short(value) : "")}
      onInput={({ currentTarget: { value: text } }) => {
        typed.value = text;
        onChange(text.trim() === "" ? undefined : (parseNumber(text) ?? Number.NaN));
      }}
    />
  );
}

export function NumberRow({ unit, ...input }: InputProps & { unit: string }) {
  const id = useId();
  return (
    <>
      <label for={id}>{input.label}</label>
      <span class="with-unit">
        <OptionalNumber id={id} {...input} />
        <span class="muted">{unit}</span>
      </span>
    </>
  );
}

interface SelectProps<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value;
  onChange(value: Value): void;
}

export function SelectRow<Value extends string>({ label, options, value, onChange }: SelectProps<Value>) {
  const id = useId();
  return (
    <>
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value as Value)}>
        <Options words={options} />
      </select>
    </>
  );
}

export function CheckRow(props: { label: string; value: boolean; onChange(value: boolean): void }) {
  return (
    <label class="check">
      <input type="checkbox" checked={props.value} onChange={(event) => props.onChange(event.currentTarget.checked)} />{" "}
      {props.label}
    </label>
  );
}

export function TextRow(props: { label: string; value: string; onChange(value: string): void }) {
  const id = useId();
  return (
    <>
      <label for={id}>{props.label}</label>
      <input
        id={id}
        type="text"
        autoComplete="off"
        spellcheck={false}
        value={props.value}
        onInput={({ currentTarget }) => props.onChange(currentTarget.value)}
      />
    </>
  );
}
