/** Things to tell the user. */

import { signal } from "@preact/signals";
import { asEngineError, type EngineError } from "../engine/engine.ts";

export interface Problem {
  title: string;
  error: EngineError;
}

/** Thrown when the user gives up, which is no problem to report. */
export class Cancelled extends Error {}

export type NoticeStore = ReturnType<typeof createNoticeStore>;

export function createNoticeStore() {
  /** Shown in a dialog, because what the user asked for did not happen. */
  const problem = signal<Problem | undefined>(undefined);
  /** Shown in a corner until they are dismissed. */
  const notices = signal<string[]>([]);

  function reportProblem(title: string, cause: unknown): void {
    problem.value = { title, error: asEngineError(cause) };
  }

  function notify(message: string): void {
    if (!notices.peek().includes(message)) notices.value = [...notices.peek(), message];
  }

  return { problem, notices, reportProblem, notify };
}
