/** Things to tell the user. */

import { signal } from "@preact/signals";
import { asEngineError, type EngineError } from "../engine/engine.ts";

export interface Problem {
  title: string;
  error: EngineError;
}

/** Shown in a dialog, because what the user asked for did not happen. */
export const problem = signal<Problem | undefined>(undefined);
/** Shown in a corner until they are dismissed. */
export const notices = signal<string[]>([]);

export function reportProblem(title: string, cause: unknown): void {
  problem.value = { title, error: asEngineError(cause) };
}

export function notify(message: string): void {
  if (!notices.peek().includes(message)) notices.value = [...notices.peek(), message];
}
