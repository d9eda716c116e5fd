/** Brings the engine back after a crash. The page holds the model and the readings, so nothing is lost. */

import { effect, untracked } from "@preact/signals";
import type { Workspace } from "../workspace/workspace.ts";

/** A second stop this soon has the same cause, and is left for the user to act on. */
const SAME_CAUSE_MS = 30_000;

export function createRecovery({ engine, models: { opened }, notices: { notify } }: Workspace) {
  let lastRestart = Number.NEGATIVE_INFINITY;

  function restartEngine(): void {
    lastRestart = performance.now();
    engine.restart(opened.value?.source);
  }

  const dispose = effect(() => {
    const cause = engine.stopReason.value;
    if (cause === undefined || performance.now() - lastRestart < SAME_CAUSE_MS) return;
    untracked(() => {
      const likely = /unreachable|memory/i.test(cause) ? "it may have run out of memory" : cause;
      notify(`The engine stopped (${likely}) and was started again. Your model and readings are intact.`);
      restartEngine();
    });
  });

  return { restartEngine, dispose };
}
