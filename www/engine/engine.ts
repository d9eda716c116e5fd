/** The page's handle on the worker: every method of the Rust `Session`, made asynchronous. */

import { signal } from "@preact/signals";
import { type Build, firstBuild } from "./module.ts";
import { Relay } from "./relay.ts";
import type { Error as EngineError, ModelSource, Session } from "./wasm/transect.js";

export type * from "./wasm/transect.js";
export type { EngineError };

type Engine = {
  [Name in Exclude<keyof Session, "free" | symbol>]: Session[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Result>
    : never;
};

const SLOW_MS = 20_000;

/** How many threads the engine has; unknown until the full one has started. */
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

/** The engine from one start to its stop, with the calls that are waiting for it. */
class Run {
  private readonly relay: Relay;
  private readonly waiting = new Set<(cause: Error) => void>();
  private slowTimer: number | undefined;
  private isStopped = false;

  constructor(first: Promise<Build>) {
    this.relay = new Relay(first, {
      started: (count) => (threads.value = count),
      crashed: (cause) => this.stop(cause),
    });
  }

  call(method: string, args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.isStopped) return reject(new Error("the engine has stopped"));
      this.waiting.add(reject);
      if (this.waiting.size === 1) this.watch();
      this.relay
        .call(method, args)
        .then(resolve, reject)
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
    this.relay.close();
    for (const reject of this.waiting) reject(new Error("the engine has stopped"));
    this.waiting.clear();
    this.watch();
    stoppage.value = cause;
  }
}

let run = new Run(firstBuild());

/** Starts a new worker, with the model open. */
export function restartEngine(source: ModelSource | undefined): void {
  run.stop("it was restarted");
  const next = new Run(Promise.resolve("full"));
  run = next;
  stoppage.value = undefined;
  if (source) next.call("open", [source]).catch((cause) => next.stop(asEngineError(cause).message));
  restarts.value += 1;
}

export const engine = new Proxy({} as Engine, {
  get:
    (_, method: string) =>
    (...args: unknown[]) =>
      run.call(method, args),
});
