/** Controls that each show one setting and change it. */

import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { parseNumber, sentence, short } from "../../base/format.ts";
import type { Vec3 } from "../../base/space.ts";
import { asEngineError, type Setting } from "../../engine/engine.ts";
import { PointField } from "../../widgets/NumberField.tsx";
import { useEditor } from "../context.ts";
import { type Path, textOf } from "../settings.ts";

/** For names and formulas, which the browser must not correct. */
const CODE_INPUT = {
  type: "text",
  class: "grow",
  autoComplete: "off",
  autoCapitalize: "off",
  spellcheck: false,
} as const;

export const isPoint = (value: unknown): value is Vec3 =>
  Array.isArray(value) && value.length === 3 && value.every((item) => typeof item === "number");

/** A caption, and the controls beside it. Those have labels of their own. */
export function Line({ caption, children }: { caption: ComponentChildren; children: ComponentChildren }) {
  return (
    <div class="form-line">
      <span class="caption">{caption}</span>
      <div class="row">{children}</div>
    </div>
  );
}

/** `amount` and `fraction` take a number or an expression, and a `fraction` may be in per cent. */
type Kind = "text" | "amount" | "fraction";

function settingOf(text: string, kind: Kind): Setting {
  const number = kind === "text" ? undefined : parseNumber(text);
  if (number === undefined || !text.includes("%")) return number ?? text;
  return kind === "fraction" ? Number(short(number / 100, 15)) : text;
}

interface FieldProps {
  label: string;
  path: Path;
  kind?: Kind;
  /** What holds without it. A field that has one is removed from the file when it is emptied. */
  otherwise?: string;
  /** For an item of a list, which has no path of its own. */
  item?: { value: Setting | undefined; within(value: Setting): Setting };
}

/** Keeps what is being typed until the field is left. */
export function Field({ label, path, kind = "amount", otherwise, item }: FieldProps) {
  const { adjust, read } = useEditor();
  const written = textOf(item ? item.value : read(path));
  const typing = useSignal<{ text: string; written: string } | undefined>(undefined);
  return (
    <input
      {...CODE_INPUT}
      aria-label={label}
      placeholder={otherwise}
      value={typing.value?.written === written ? typing.value.text : written}
      onInput={({ currentTarget: { value: text } }) => {
        const value = otherwise !== undefined && text.trim() === "" ? null : settingOf(text, kind);
        typing.value = { text, written: textOf(value ?? undefined) };
        adjust(path, item && value !== null ? item.within(value) : value);
      }}
      onBlur={() => (typing.value = undefined)}
    />
  );
}

/** Three numbers, unless the file has an expression there. */
export function Vector({ label, path, item }: Pick<FieldProps, "label" | "path" | "item">) {
  const { adjust, read } = useEditor();
  const value = item ? item.value : read(path);
  if (!isPoint(value)) return <Field label={label} path={path} kind="text" item={item} />;
  return <PointField label={label} value={value} onChange={(point) => adjust(path, item?.within(point) ?? point)} />;
}

export function itemOf(list: Setting[], index: number): FieldProps["item"] {
  return { value: list[index], within: (value) => Object.assign([...list], { [index]: value }) };
}

interface SelectProps {
  label: string;
  /** Each value, or a value with its words. */
  options: (string | readonly [string, string])[];
  value: string;
  onChange(value: string): void;
}

export function Select({ label, options, value, onChange }: SelectProps) {
  const pairs = options.map((option) => (typeof option === "string" ? [option, option] : option));
  return (
    <select
      class="grow"
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => onChange(currentTarget.value)}
    >
      {!pairs.some(([own]) => own === value) && <option value={value}>{value}</option>}
      {pairs.map(([own, words]) => (
        <option key={own} value={own}>
          {words}
        </option>
      ))}
    </select>
  );
}

/** The first option is what holds when the file does not say. */
export function Pick({ label, path, options }: Pick<SelectProps, "label" | "options"> & { path: Path }) {
  const { read, set } = useEditor();
  const value = textOf(read(path) ?? [options[0] ?? ""].flat()[0]);
  return <Select label={label} options={options} value={value} onChange={(chosen) => set(path, chosen || null)} />;
}

/** A list that acts when one of its options is chosen. */
export function Menu({ label, options, onChange }: Omit<SelectProps, "value">) {
  if (options.length === 0) return null;
  return (
    <span
      class="menu"
      onChange={({ target }) => {
        if (target instanceof HTMLSelectElement) target.value = "";
      }}
    >
      <Select label={label} options={[["", `${label}…`], ...options]} value="" onChange={(it) => it && onChange(it)} />
    </span>
  );
}

export function Remove({ what, isUsed, onClick }: { what: string; isUsed?: boolean; onClick(): void }) {
  const title = isUsed ? `${what} is in use` : `Remove ${what}`;
  return (
    <button type="button" class="quiet remove" aria-label={`Remove ${what}`} {...{ title, onClick }} disabled={isUsed}>
      ×
    </button>
  );
}

/** The last key of a path. It changes when the field is left, so that no half-typed name meets another. */
export function Name({ label, path }: { label: string; path: Path }) {
  const { rename } = useEditor();
  const typing = useSignal<string | undefined>(undefined);
  const finish = (field: HTMLInputElement) => {
    const name = typing.value?.trim();
    if (name === undefined) return;
    try {
      typing.value = undefined;
      rename(path, name);
    } catch (cause) {
      field.setCustomValidity(sentence(asEngineError(cause).message));
      field.reportValidity();
    }
  };
  return (
    <input
      {...CODE_INPUT}
      aria-label={label}
      value={typing.value ?? path.at(-1)}
      onInput={({ currentTarget }) => {
        currentTarget.setCustomValidity("");
        typing.value = currentTarget.value;
      }}
      onChange={({ currentTarget }) => finish(currentTarget)}
    />
  );
}

/** A table of amounts under names that the user gives. */
export function Amounts({ path, of, fresh, unit }: { path: Path; of: string; fresh: string[]; unit?: string }) {
  const { keysAt, set } = useEditor();
  const names = keysAt(path);
  const next = [...fresh, `${of}${names.length + 1}`].find((name) => !names.includes(name)) ?? of;
  return (
    <>
      {names.map((name, index) => (
        <Line key={index} caption={<Name label={`Name of ${of} ${index + 1}`} path={[...path, name]} />}>
          <Field label={`Value of ${name}`} path={[...path, name]} />
          {unit}
          <Remove what={name} onClick={() => set(names.length > 1 ? [...path, name] : path, null)} />
        </Line>
      ))}
      <button type="button" class="link add" onClick={() => set([...path, next], 0)}>
        Add {of}
      </button>
    </>
  );
}

interface CardProps {
  label: string;
  summary: ComponentChildren;
  startsOpen?: boolean;
  children: ComponentChildren;
}

/** Its content is made only while it is open, because a model may have hundreds. */
export function Card({ label, summary, startsOpen = false, children }: CardProps) {
  const isOpen = useSignal(startsOpen);
  return (
    <details class="card" open={isOpen.value} onToggle={({ currentTarget }) => (isOpen.value = currentTarget.open)}>
      <summary>{summary}</summary>
      {isOpen.value && <fieldset aria-label={label}>{children}</fieldset>}
    </details>
  );
}
