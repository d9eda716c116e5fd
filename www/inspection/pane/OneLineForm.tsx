import { useSignal } from "@preact/signals";

/** A text that is required, and the button that uses it. */
export function OneLineForm({
  label,
  action,
  onSubmit,
}: {
  label: string;
  action: string;
  onSubmit(text: string): void;
}) {
  const text = useSignal("");
  return (
    <form
      class="one-line"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(text.value);
      }}
    >
      <input
        type="text"
        class="grow"
        autoComplete="off"
        aria-label={label}
        placeholder={label}
        value={text.value}
        onInput={({ currentTarget }) => (text.value = currentTarget.value)}
      />
      <button type="submit" disabled={text.value.trim() === ""}>
        {action}
      </button>
    </form>
  );
}
