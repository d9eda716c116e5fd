/** The page's handle on the worker: every method of the Rust `Session`, made asynchronous. */

import { signal } from "@preact/signals";
import { wrap } from "comlink";
import { compileModule } from "./module.ts";
import type { Error as EngineError, ModelSource, Session } from "./wasm/transect.js";
import type { EngineWorker } from "./worker.ts";

export type * from "./wasm/transect.js";
export type { EngineError };

type Engine = {
  [Name in Exclude<keyof Session, "free" | symbol>]: Session[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Result>
    : never;
};

const SLOW_MS = 20_000;

/** How many threads the engine has; unknown until it has started. */
export const threads = signal<number | undefined>(undefined);
/** Why the engine last stopped, until it is started again. */
export const stoppage = signal<string | undefined>(undefined);
/** Goes up at each restart, so that what was lost is asked for again. */
export const restarts = signal(0);
/** Whether calls have been waiting a long time for any answer. */
export const isSlow = signal(false);

/** Words for anything that was thrown. */
export function asEngineError(cause: unknown): EngineError {
  const isEngineError = typeof cause === "object" && cause !== null && "message" in cause && "place" in cause;
  if (isEngineError) return cause as EngineError;
  return { message: cause instanceof Error ? cause.message : String(cause), file: null, place: null };
}

class Connection {
  // Firefox collects a worker that nothing refers to.
  private readonly worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  private readonly remote = wrap<EngineWorker>(this.worker);
  private readonly panics = new BroadcastChannel(`transect-panic-${Math.random()}`);
  private readonly waiting = new Set<(cause: Error) => void>();
  private readonly ready: Promise<void>;
  private slowTimer: number | undefined;
  private isStopped = false;

  constructor(source: ModelSource | undefined) {
    this.panics.onmessage = (event) => this.stop(String(event.data));
    this.worker.onerror = (event) => this.stop(event.message || "the worker could not be loaded");
    this.ready = compileModule().then(async (module) => {
      threads.value = await this.remote.start(module, this.panics.name);
      if (source) await this.remote.call("open", [source]);
    });
  }

  call(method: string, args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.isStopped) return reject(new Error("the engine has stopped"));
      this.waiting.add(reject);
      if (this.waiting.size === 1) this.watch();
      this.ready
        .then(() => this.remote.call(method, args))
        .then(resolve, (cause) => {
          // Rust's own errors are plain objects. After anything else its state cannot be trusted.
          if (cause instanceof Error) this.stop(cause.message);
          reject(cause);
        })
        .finally(() => {
          this.waiting.delete(reject);
          this.watch();
        });
    });
  }

  private watch(): void {
    clearTimeout(this.slowTimer);
    isSlow.value = false;
    if (this.waiting.size > 0) this.slowTimer = setTimeout(() => (isSlow.value = true), SLOW_MS);
  }

  stop(cause: string): void {
    if (this.isStopped) return;
    this.isStopped = true;
    this.worker.terminate();
    this.panics.close();
    for (const reject of this.waiting) reject(new Error("the engine has stopped"));
    this.waiting.clear();
    this.watch();
    stoppage.value = cause;
  }
}

let connection = new Connection(undefined);

export const stopEngine = (cause: string) => connection.stop(cause);

/** Starts a new worker, with the model open. */
export function restartEngine(source: ModelSource | undefined): void {
  connection.stop("it was restarted");
  connection = new Connection(source);
  stoppage.value = undefined;
  restarts.value += 1;
}

export const engine = new Proxy({} as Engine, {
  get:
    (_, method: string) =>
    (...args: unknown[]) =>
      connection.call(method, args),
});
