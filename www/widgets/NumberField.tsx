import { useSignal } from "@preact/signals";
import { parseNumber, short } from "../base/format.ts";
import { AXES, AXIS_NAMES, type Vec3, withAxis } from "../base/space.ts";

interface Props<Value> {
  label: string;
  value: Value;
  onChange(value: Value): void;
  /** Told whether the text on screen is the value. */
  onValidity?(isValid: boolean): void;
}

/** Keeps what is being typed until the field is left, and reports each number that it comes to. */
export function NumberField({
  label,
  value,
  isRefused,
  onChange,
  onValidity,
}: Props<number> & { isRefused?: boolean }) {
  const typing = useSignal<{ text: string; value: number } | undefined>(undefined);
  const text = typing.value?.value === value ? typing.value.text : short(value);
  return (
    <input
      type="text"
      class="number"
      autoComplete="off"
      aria-label={label}
      aria-invalid={isRefused || parseNumber(text) === undefined}
      value={text}
      onInput={({ currentTarget: { value: text } }) => {
        const number = parseNumber(text);
        typing.value = { text, value: number ?? value };
        onValidity?.(number !== undefined);
        if (number !== undefined) onChange(number);
      }}
      onBlur={({ currentTarget }) => {
        // A dialog may be about to close, and then nobody would see that the old value is back.
        if (currentTarget.closest("dialog") && parseNumber(text) === undefined) return;
        typing.value = undefined;
        onValidity?.(true);
      }}
    />
  );
}

export function PointField({ label, value, onChange, onValidity }: Props<Vec3>) {
  return (
    <span class="point-field">
      {AXES.map((axis) => (
        <span key={axis} data-axis={AXIS_NAMES[axis]}>
          <NumberField
            label={`${label} ${AXIS_NAMES[axis]}`}
            value={value[axis]}
            onChange={(number) => onChange(withAxis(value, axis, number))}
            onValidity={onValidity}
          />
        </span>
      ))}
    </span>
  );
}
