/** The settings of the next export, which last for as long as the model is open. */

import { computed, effect, signal } from "@preact/signals";
import type { ExportOptions, ExportRequest, StackOptions } from "../../engine/engine.ts";
import { opened } from "../../state/model.ts";
import { FORMATS } from "./formats.ts";

export const request = signal<ExportRequest>({ format: "stack", stack: {}, options: {} });

export function isShown(option: keyof ExportOptions): boolean {
  const { format, options } = request.value;
  return FORMATS[format].options.includes(option) && !(options.no_hatch && option.startsWith("hatch"));
}

/** Without the settings that the form is hiding, which must neither change this export nor stand in its way. */
export const shownRequest = computed((): ExportRequest => {
  const shown = Object.entries(request.value.options).filter(([option]) => isShown(option as keyof ExportOptions));
  return { ...request.value, options: Object.fromEntries(shown) };
});

effect(() => {
  // Lengths and materials mean nothing in another model.
  if (opened.value) request.value = { format: request.peek().format, stack: {}, options: {} };
});

export function setOptions(changes: ExportOptions): void {
  request.value = { ...request.value, options: { ...request.value.options, ...changes } };
}

export function setStack(changes: StackOptions): void {
  request.value = { ...request.value, stack: { ...request.value.stack, ...changes } };
}
