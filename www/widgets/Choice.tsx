interface Props<Value extends string> {
  label: string;
  /** The words for each value. */
  options: Record<Value, string>;
  value: Value | undefined;
  onChange(value: Value): void;
}

/** A row of buttons, of which at most one is pressed. */
export function Choice<Value extends string>({ label, options, value, onChange }: Props<Value>) {
  return (
    <fieldset class="choice" aria-label={label}>
      {(Object.keys(options) as Value[]).map((option) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {options[option]}
        </button>
      ))}
    </fieldset>
  );
}
