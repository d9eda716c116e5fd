/** Holds the session and the thread pool, because the page's own thread may not wait on them. */

import { expose, transfer } from "comlink";
import { instantiate } from "./module.ts";
import type * as Bindings from "./wasm/transect.js";

const MAX_THREADS = 16;
const POOL_TIMEOUT_MS = 20_000;

let session: Bindings.Session;

/** The buffers in a result or in its items, which can be moved to the page without a copy. */
function buffersIn(result: unknown): ArrayBuffer[] {
  if (result instanceof Uint8Array) return result.buffer instanceof ArrayBuffer ? [result.buffer] : [];
  const fields = [result].flat().flatMap((item) => (item && typeof item === "object" ? Object.values(item) : []));
  return fields.filter((field) => field instanceof Uint8Array || field?.rgba).flatMap(buffersIn);
}

async function startPool({ initThreadPool }: typeof Bindings): Promise<void> {
  const threads = Math.min(navigator.hardwareConcurrency, MAX_THREADS);
  if (!self.crossOriginIsolated || threads < 2) return;
  // The library holds its workers only once all are ready, and Firefox collects a worker that nothing refers to.
  const pool: Worker[] = [];
  self.Worker = class extends Worker {
    constructor(address: string | URL, options?: WorkerOptions) {
      super(address, options);
      pool.push(this);
    }
  };
  const timeout = new Promise((resolve) => setTimeout(resolve, POOL_TIMEOUT_MS, false));
  const hasStarted = await Promise.race([initThreadPool(threads).then(() => true), timeout]).catch(() => false);
  // Rayon then uses this thread alone, and would panic if the pool came up after all.
  if (!hasStarted) for (const member of pool) member.terminate();
}

const worker = {
  /** Gives the number of threads that ran. */
  async start(module: WebAssembly.Module, panicChannel: string): Promise<number> {
    const bindings = await instantiate(module);
    bindings.reportPanicsTo(panicChannel);
    await startPool(bindings);
    session = new bindings.Session();
    return session.countThreads();
  },

  call(method: string, args: unknown[]): unknown {
    const result: unknown = Reflect.apply(Reflect.get(session, method), session, args);
    const buffers = buffersIn(result);
    return buffers.length > 0 ? transfer(result, buffers) : result;
  },
};

export type EngineWorker = typeof worker;

expose(worker);
