/** One worker with the engine in it. */

import { wrap } from "comlink";
import type { EngineWorker } from "./worker.ts";

/** A panic ends in a trap, which may reach the page before the words that say what it was. */
const PANIC_WAIT_MS = 1000;

export interface Connection {
  /** Gives the number of threads, once calls can be made. */
  ready: Promise<number>;
  call(method: string, args: unknown[]): Promise<unknown>;
  close(): void;
}

/** After `onCrash` the worker's state cannot be trusted, and calls to it may never be answered. */
export function connectToWorker(module: Promise<WebAssembly.Module>, onCrash: (cause: string) => void): Connection {
  // `close` keeps hold of it, which matters: Firefox collects a worker that nothing refers to.
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  const remote = wrap<EngineWorker>(worker);
  // A thread of the pool that panics has no other way to reach the page.
  const panics = new BroadcastChannel(`transect-panic-${Math.random()}`);
  panics.onmessage = (event) => onCrash(String(event.data));
  worker.onerror = (event) => onCrash(event.message || "the worker could not be loaded");
  /** After a trap. No answer is passed on until it has been reported. */
  let crash: Promise<void> | undefined;
  return {
    ready: module.then((compiled) => remote.start(compiled, panics.name)),
    async call(method, args) {
      try {
        return await remote.call(method, args);
      } catch (cause) {
        // Rust's own errors are plain objects, so this is a trap, such as running out of memory.
        if (cause instanceof Error)
          crash ??= new Promise((waited) => setTimeout(waited, PANIC_WAIT_MS)).then(() => onCrash(cause.message));
        throw cause;
      } finally {
        await crash;
      }
    },
    close() {
      worker.terminate();
      panics.close();
    },
  };
}
