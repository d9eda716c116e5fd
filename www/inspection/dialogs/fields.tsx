/** Labelled controls, each a row of a `fields` grid. */

import { useId } from "preact/hooks";
import { Options } from "../../widgets/Options.tsx";

interface SelectProps<Value extends string> {
  label: string;
  /** The words for each value. The empty one stands for none. */
  options: Record<Value, string>;
  value: Exclude<NoInfer<Value>, ""> | null | undefined;
  /** Whether the user must choose before going on. */
  isAsked?: boolean;
  onChange(value: Exclude<Value, ""> | null): void;
}

/** Options that are their own words, after the one for none. */
export const named = (none: string, names: string[]): Record<string, string> =>
  Object.fromEntries([["", none], ...names.map((name) => [name, name])]);

export function Select<Value extends string>({ label, options, value, isAsked, onChange }: SelectProps<Value>) {
  const id = useId();
  return (
    <>
      <label for={id}>{label}</label>
      <select
        id={id}
        aria-invalid={isAsked}
        value={value ?? ""}
        onChange={({ currentTarget }) => onChange((currentTarget.value || null) as Exclude<Value, ""> | null)}
      >
        <Options words={options} />
      </select>
    </>
  );
}

interface TextProps {
  label: string;
  value: string;
  placeholder?: string;
  isRefused?: boolean;
  onChange(text: string): void;
}

export function TextField({ label, value, placeholder, isRefused, onChange }: TextProps) {
  const id = useId();
  return (
    <>
      <label for={id}>{label}</label>
      <input
        id={id}
        type="text"
        autoComplete="off"
        aria-invalid={isRefused}
        placeholder={placeholder}
        value={value}
        onInput={({ currentTarget }) => onChange(currentTarget.value)}
      />
    </>
  );
}
