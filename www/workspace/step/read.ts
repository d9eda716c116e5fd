/** STEP files, cut into triangles by occt-import-js. Nothing here is fetched until one is opened. */

import script from "occt-import-js/dist/occt-import-js.js?url";
import module from "occt-import-js/dist/occt-import-js.wasm?url";
import type { CadSolid } from "../../engine/engine.ts";
import { type Outcome, type ReadStepFile, solidsOf } from "./solids.ts";

export function readStep(file: Uint8Array, cancelled: AbortSignal): Promise<CadSolid[]> {
  const worker = new Worker(new URL("./worker.ts", import.meta.url));
  const [scriptAddress, moduleAddress] = [script, module].map((path) => new URL(path, location.href).href);
  const read: ReadStepFile = (bytes, options) =>
    new Promise<Outcome>((resolve, reject) => {
      cancelled.onabort = () => reject(cancelled.reason);
      if (cancelled.aborted) reject(cancelled.reason);
      worker.onmessage = ({ data }: MessageEvent<Outcome>) => resolve(data);
      worker.onerror = ({ message }) => resolve({ success: false, cause: message || "it could not be fetched" });
      worker.postMessage({ script: scriptAddress, module: moduleAddress, bytes, options });
    });
  return solidsOf(file, read).finally(() => worker.terminate());
}
