/** Brings the engine back after a crash. The page holds the model and the readings, so nothing is lost. */

import { effect, untracked } from "@preact/signals";
import { restartEngine, stoppage } from "../engine/engine.ts";
import { opened } from "./model.ts";
import { notify } from "./notices.ts";

/** A second stop this soon has the same cause, and is left for the user to act on. */
const RELAPSE_MS = 30_000;

let lastRestart = Number.NEGATIVE_INFINITY;

export function restart(): void {
  lastRestart = performance.now();
  restartEngine(opened.value?.source);
}

export function recoverFromCrashes(): void {
  effect(() => {
    const cause = stoppage.value;
    if (cause === undefined || performance.now() - lastRestart < RELAPSE_MS) return;
    untracked(() => {
      const likely = /unreachable|memory/i.test(cause) ? "it may have run out of memory" : cause;
      notify(`The engine stopped (${likely}) and was started again. Your model and readings are intact.`);
      restart();
    });
  });
}
