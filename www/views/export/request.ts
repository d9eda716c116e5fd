/** The settings of the next export, which last for as long as the model is open. */

import { effect, signal } from "@preact/signals";
import type { ExportOptions, ExportRequest, StackOptions } from "../../engine/engine.ts";
import { opened } from "../../state/model.ts";

export const request = signal<ExportRequest>({ format: "stack", stack: {}, options: {} });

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
