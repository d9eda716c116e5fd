/** Holds the session and the thread pool, because the page's own thread may not wait on them. */

import { expose, transfer } from "comlink";
import { type Build, instantiate } from "./module.ts";
import type * as Bindings from "./wasm/transect.js";

const MAX_THREADS = 16;
const POOL_PATIENCE_MS = 20_000;

let session: Bindings.Session;

/** The buffers in a result or in its items, which can be moved to the page without a copy. */
function buffersIn(result: unknown): ArrayBuffer[] {
  if (result instanceof Uint8Array) return result.buffer instanceof ArrayBuffer ? [result.buffer] : [];
  const fields = [result].flat().flatMap((item) => (item && typeof item === "object" ? Object.values(item) : []));
  return fields.filter((field) => field instanceof Uint8Array).flatMap(buffersIn);
}

async function startPool({ initThreadPool }: typeof Bindings): Promise<void> {
  const threads = Math.min(navigator.hardwareConcurrency, MAX_THREADS);
  if (!self.crossOriginIsolated || threads < 2) return;
  const patience = new Promise((resolve) => setTimeout(resolve, POOL_PATIENCE_MS));
  // If the pool does not start, rayon uses this thread alone.
  await Promise.race([initThreadPool(threads), patience]).catch(() => undefined);
}

const worker = {
  /** Gives the number of threads that ran. */
  async start(build: Build, module: WebAssembly.Module, panicChannel: string): Promise<number> {
    const bindings = await instantiate(build, module);
    if (build === "full") {
      bindings.reportPanicsTo(panicChannel);
      await startPool(bindings);
    }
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
