/** The settings of the next export, which last for as long as the model is open. */

import { computed, effect, signal } from "@preact/signals";
import type { ExportOptions, ExportRequest, StackOptions } from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { FORMATS } from "./formats.ts";

export type ExportStore = ReturnType<typeof createExportStore>;

export function createExportStore({ models: { opened } }: Workspace) {
  const request = signal<ExportRequest>({ format: "stack", stack: {}, options: {} });

  function isShown(option: keyof ExportOptions): boolean {
    const { format, options } = request.value;
    return FORMATS[format].options.includes(option) && !(options.no_hatch && option.startsWith("hatch"));
  }

  /** Without the settings that the form is hiding, which must neither change this export nor stand in its way. */
  const shownRequest = computed((): ExportRequest => {
    const shown = Object.entries(request.value.options).filter(([option]) => isShown(option as keyof ExportOptions));
    return { ...request.value, options: Object.fromEntries(shown) };
  });

  const dispose = effect(() => {
    // Lengths and materials mean nothing in another model.
    if (opened.value) request.value = { format: request.peek().format, stack: {}, options: {} };
  });

  function setOptions(changes: ExportOptions): void {
    request.value = { ...request.value, options: { ...request.value.options, ...changes } };
  }

  function setStack(changes: StackOptions): void {
    request.value = { ...request.value, stack: { ...request.value.stack, ...changes } };
  }

  return { request, isShown, shownRequest, setOptions, setStack, dispose };
}
