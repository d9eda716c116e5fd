/** One worker, with one build of the engine in it. */

import { wrap } from "comlink";
import { type Build, compileModule } from "./module.ts";
import type { EngineWorker } from "./worker.ts";

export class Connection {
  // Firefox collects a worker that nothing refers to.
  private readonly worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  private readonly remote = wrap<EngineWorker>(this.worker);
  private readonly panics = new BroadcastChannel(`transect-panic-${Math.random()}`);
  /** Gives the number of threads. */
  readonly ready: Promise<number>;

  /** After `crashed` the worker's state cannot be trusted, and calls to it may never be answered. */
  constructor(
    build: Build,
    private readonly crashed: (cause: string) => void,
  ) {
    this.panics.onmessage = (event) => crashed(String(event.data));
    this.worker.onerror = (event) => crashed(event.message || "the worker could not be loaded");
    this.ready = compileModule(build).then((module) => this.remote.start(build, module, this.panics.name));
    this.ready.catch((cause) => crashed(cause instanceof Error ? cause.message : String(cause)));
  }

  async call(method: string, args: unknown[]): Promise<unknown> {
    await this.ready;
    return this.remote.call(method, args).catch((cause) => {
      // Rust's own errors are plain objects.
      if (cause instanceof Error) this.crashed(cause.message);
      throw cause;
    });
  }

  close(): void {
    this.worker.terminate();
    this.panics.close();
  }
}
