import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";

interface Props {
  class?: string;
  multiple?: boolean;
  /** Called with at least one file. */
  onChoose(files: [File, ...File[]]): void;
  children: ComponentChildren;
}

/** A button that opens the browser's file chooser. */
export function FileButton({ class: look, multiple, onChoose, children }: Props) {
  const chooser = useRef<HTMLInputElement>(null);
  return (
    <>
      <input
        ref={chooser}
        type="file"
        hidden
        multiple={multiple}
        onChange={({ currentTarget }) => {
          const [first, ...others] = currentTarget.files ?? [];
          // Otherwise the same file could not be chosen again.
          currentTarget.value = "";
          if (first) onChoose([first, ...others]);
        }}
      />
      <button type="button" class={look} onClick={() => chooser.current?.click()}>
        {children}
      </button>
    </>
  );
}
