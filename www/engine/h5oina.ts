/** Oxford's .h5oina. Its reader is a module of its own, and is not fetched until such a file is opened. */

import type { Outcome } from "./h5oina-worker.ts";

/** The file's maps of composition, in the flat form that the engine reads in the file's place. */
export function readH5oina(file: File, cancelled?: AbortSignal): Promise<Uint8Array> {
  const worker = new Worker(new URL("./h5oina-worker.ts", import.meta.url), { type: "module" });
  return new Promise<Uint8Array>((resolve, reject) => {
    cancelled?.throwIfAborted();
    cancelled?.addEventListener("abort", () => reject(cancelled.reason));
    const refuse = (cause: string) => reject(new Error(`${file.name}: ${cause}`));
    worker.onmessage = ({ data }: MessageEvent<Outcome>) =>
      "bytes" in data ? resolve(data.bytes) : refuse(data.cause);
    worker.onerror = () => refuse("the reader of .h5oina could not be fetched");
    worker.postMessage(file);
  }).finally(() => worker.terminate());
}
