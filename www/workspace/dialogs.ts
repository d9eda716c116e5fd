import { signal } from "@preact/signals";

export type DialogName = "examples" | "recent" | "export" | "share" | "import" | "porosity" | "judging" | "report";

export function createDialogStore() {
  /** The dialog that is open. */
  const dialog = signal<DialogName | undefined>(undefined);

  function closeDialog(): void {
    dialog.value = undefined;
  }

  return { dialog, closeDialog };
}
