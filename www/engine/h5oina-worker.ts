/** Runs the reader of .h5oina, which waits for each slice of the file, off the page's thread. */

import start, { flatten } from "./h5oina-wasm/transect_h5oina.js";
import { reserveMemory } from "./module.ts";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export type Outcome = { bytes: Uint8Array } | { cause: string };

async function read(file: File): Promise<Outcome> {
  try {
    await start({ memory: reserveMemory() });
  } catch {
    return { cause: "the reader of .h5oina could not be fetched" };
  }
  const reader = new FileReaderSync();
  const readSlice = (from: number, to: number) => new Uint8Array(reader.readAsArrayBuffer(file.slice(from, to)));
  Object.assign(self, { readSlice });
  try {
    return { bytes: flatten(file.size) };
  } catch (cause) {
    const isRefusal = cause instanceof Error && !(cause instanceof WebAssembly.RuntimeError);
    return { cause: isRefusal ? cause.message : "this HDF5 file is damaged, or too large for the browser" };
  }
}

self.onmessage = async ({ data }: MessageEvent<File>) => postMessage(await read(data));
