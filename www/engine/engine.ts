/** The client of the worker: every method of the Rust `Session`, made asynchronous, and the worker's health. */

import { batch, type ReadonlySignal, signal } from "@preact/signals";
import { type Connection, connectToWorker } from "./connection.ts";
import { type ContentSupply, createContentSupply } from "./contents.ts";
import { createModuleLoader, type ModuleLoader } from "./module.ts";
import type { Error as EngineError, ModelSource, Session } from "./wasm/transect.js";

export type * from "./wasm/transect.js";
export type { EngineError };
/** A setting that would settle an error. */
export type ErrorSetting = EngineError["settings"][number];

export type AsyncSession = {
  [Name in Exclude<keyof Session, "free" | symbol>]: Session[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Result>
    : never;
};

export interface Engine {
  /** Calls that are made before the engine has first started wait for it, even through a failed download. */
  session: AsyncSession;
  /** The share of the module that has been fetched, from 0 to 1. Undefined while its size is not known. */
  downloaded: ReadonlySignal<number | undefined>;
  /** Undefined until the engine has started. */
  threads: ReadonlySignal<number | undefined>;
  /** Why the engine stopped, until it is started again. */
  stopReason: ReadonlySignal<string | undefined>;
  /** Goes up at each restart, so that what was lost is asked for again. */
  restarts: ReadonlySignal<number>;
  /** Whether calls have been waiting a long time for any answer. */
  isSlow: ReadonlySignal<boolean>;
  pageInstance: ModuleLoader["pageInstance"];
  contents: Pick<ContentSupply, "setSource" | "release">;
  /** Replaces the worker, and opens the model in the new one. */
  restart(source: ModelSource | undefined): void;
  /** Ends the worker, and rejects the calls that are waiting. */
  dispose(): void;
}

interface Call {
  method: string;
  args: unknown[];
  resolve(result: unknown): void;
  reject(cause: unknown): void;
}

const SLOW_MS = 20_000;

/** Anything that was thrown, in the shape of the engine's errors. */
export function asEngineError(cause: unknown): EngineError {
  const isEngineError = typeof cause === "object" && cause !== null && "message" in cause && "place" in cause;
  if (isEngineError) return cause as EngineError;
  const message = cause instanceof Error ? cause.message : String(cause);
  return { kind: "invalid", message, cause: null, settings: [], file: null, place: null };
}

const stoppedError = () => new Error("the engine has stopped");

/** Starts to fetch the module and to start a worker. A test gives its own `connect`, and then needs neither. */
export function createEngine(connect?: (onCrash: (cause: string) => void) => Connection): Engine {
  const downloaded = signal<number | undefined>(undefined);
  const threads = signal<number | undefined>(undefined);
  const stopReason = signal<string | undefined>(undefined);
  const restarts = signal(0);
  const isSlow = signal(false);
  const loader = createModuleLoader((share) => (downloaded.value = share));

  /** Undefined while the engine is stopped. */
  let connection: Connection | undefined;
  /** The calls that wait for the first start. Undefined after it. */
  let early: Call[] | undefined = [];
  const unanswered = new Set<Call>();
  let slowTimer: ReturnType<typeof setTimeout> | undefined;
  let isDisposed = false;

  function resetSlowTimer(): void {
    clearTimeout(slowTimer);
    isSlow.value = false;
    if (unanswered.size > 0) slowTimer = setTimeout(() => (isSlow.value = true), SLOW_MS);
  }

  function send(call: Call): void {
    const target = connection;
    if (early) {
      early.push(call);
    } else if (!target) {
      call.reject(stoppedError());
    } else {
      unanswered.add(call);
      if (unanswered.size === 1) resetSlowTimer();
      target.ready
        .then(() => target.call(call.method, call.args))
        .then(call.resolve, call.reject)
        .finally(() => unanswered.delete(call) && resetSlowTimer());
    }
  }

  const callAtOnce = (method: string, args: unknown[]) =>
    new Promise((resolve, reject) => send({ method, args, resolve, reject }));
  const contents = createContentSupply(callAtOnce);
  const call = (method: string, args: unknown[]) =>
    contents.supplyFor(method, args)?.then(() => callAtOnce(method, args)) ?? callAtOnce(method, args);

  function disconnect(): void {
    connection?.close();
    connection = undefined;
    for (const { reject } of unanswered) reject(stoppedError());
    unanswered.clear();
    contents.forget();
    resetSlowTimer();
  }

  function start(source?: ModelSource): void {
    const onCrash = (cause: unknown) => {
      // A worker that has been replaced may still report.
      if (connection !== own) return;
      disconnect();
      stopReason.value = asEngineError(cause).message;
    };
    const own = connect ? connect(onCrash) : connectToWorker(loader.compile(), onCrash);
    connection = own;
    own.ready.then((count) => {
      if (connection !== own) return;
      const waiting = early ?? [];
      early = undefined;
      waiting.forEach(send);
      threads.value = count;
    }, onCrash);
    if (source) call("open", [source]).catch(onCrash);
  }

  start();
  return {
    session: new Proxy({} as AsyncSession, {
      get:
        (_, method: string) =>
        (...args: unknown[]) =>
          call(method, args),
    }),
    downloaded,
    threads,
    stopReason,
    restarts,
    isSlow,
    pageInstance: loader.pageInstance,
    contents,
    restart(source) {
      if (isDisposed) return;
      disconnect();
      start(source);
      batch(() => {
        stopReason.value = undefined;
        restarts.value += 1;
      });
    },
    dispose() {
      isDisposed = true;
      for (const { reject } of early ?? []) reject(stoppedError());
      early = undefined;
      disconnect();
      loader.dispose();
    },
  };
}
