import { useSignal } from "@preact/signals";
import { type ComponentChildren, createContext } from "preact";
import { useContext, useId, useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  title: string;
  onClose(): void;
  /** Closes it in spite of an invalid field, whose text is lost. It is `onClose` unless it is given. */
  onDiscard?(): void;
  /** Settles when fields that are checked elsewhere show the outcome. */
  whenChecked?(): Promise<unknown>;
  isWide?: boolean;
  /** It stands at the side of the page, which can still be used. */
  isDocked?: boolean;
  children: ComponentChildren;
}

const INVALID = 'input[aria-invalid="true"]';

const GuardContext = createContext((action: () => void) => action());

/** Gives a function that does something only if no field of the dialog is invalid. */
export const useIfValid = () => useContext(GuardContext);

/** A dialog's main button, which does nothing while one of its fields is invalid. */
export function ConfirmButton(props: { disabled?: boolean; onClick(): void; children: ComponentChildren }) {
  const ifValid = useIfValid();
  return (
    <button type="button" class="primary" disabled={props.disabled} onClick={() => ifValid(props.onClick)}>
      {props.children}
    </button>
  );
}

/** Open for as long as it is rendered. It does not close over an invalid field, since the old value would be used. */
export function Dialog({ title, onClose, onDiscard = onClose, whenChecked, isWide, isDocked, children }: Props) {
  const ref = useRef<HTMLDialogElement>(null);
  const heading = useId();
  /** The label of the field that has kept it open. */
  const invalid = useSignal<string | undefined>(undefined);
  useLayoutEffect(() => {
    const dialog = ref.current;
    if (isDocked) dialog?.show();
    else dialog?.showModal();
    // Closing, unlike removing, gives the focus back.
    return () => dialog?.close();
  }, [isDocked]);
  // The browser cancels only a modal one.
  useLayoutEffect(() => {
    if (!isDocked) return;
    const cancel = ({ key, defaultPrevented }: KeyboardEvent) => {
      if (key === "Escape" && !defaultPrevented && !document.querySelector("dialog:modal")) ifValid(onClose);
    };
    addEventListener("keydown", cancel);
    return () => removeEventListener("keydown", cancel);
  });

  async function ifValid(action: () => void): Promise<void> {
    if (whenChecked) {
      // Some fields are read only when they are left, which Escape does not do.
      if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
      await whenChecked();
      if (!ref.current?.isConnected) return;
    }
    const field = ref.current?.querySelector<HTMLInputElement>(INVALID);
    invalid.value = field ? (field.ariaLabel ?? field.labels?.[0]?.textContent ?? "A field") : undefined;
    if (field) field.focus();
    else action();
  }

  return (
    <dialog
      ref={ref}
      class={isDocked ? "docked" : isWide ? "wide" : undefined}
      aria-labelledby={heading}
      onCancel={(event) => {
        // A file chooser that is dismissed sends this event too.
        if (event.target !== ref.current) return;
        event.preventDefault();
        ifValid(onClose);
      }}
      // A second Escape cannot be prevented from closing it.
      onClose={() => ref.current?.isConnected && !ref.current.open && ref.current.showModal()}
      onInput={() => (invalid.value = undefined)}
    >
      <header>
        <h2 id={heading}>{title}</h2>
        <button type="button" class="quiet" aria-label="Close" onClick={() => ifValid(onClose)}>
          ×
        </button>
      </header>
      <GuardContext.Provider value={ifValid}>{children}</GuardContext.Provider>
      {invalid.value && (
        <p class="row refusal" role="alert">
          <span class="grow">“{invalid.value}” cannot be used as it is. Correct it to go on.</span>
          <button type="button" onClick={onDiscard}>
            Discard and close
          </button>
        </p>
      )}
    </dialog>
  );
}
