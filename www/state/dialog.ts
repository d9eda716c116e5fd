import { signal } from "@preact/signals";

/** The dialog that is open. */
export const dialog = signal<"examples" | "export" | "share" | "import" | "judging" | "report" | undefined>(undefined);

export function closeDialog(): void {
  dialog.value = undefined;
}
