/** Fetches, compiles and instantiates the WebAssembly module, for the worker and for the page's own thread. */

import type * as Generated from "./wasm/transect.js";

export type Bindings = typeof Generated;

/** Written in by the build. */
declare const ENGINE_FOLDER: string;
/** Also written in by the build. Content-Length will not do: under gzip it counts other bytes than those that arrive. */
declare const ENGINE_BYTES: number;

const INITIAL_PAGES = 256;
/** Shared memory is reserved in full, and some tablets refuse a large maximum. */
const MAXIMUM_PAGES = [65536, 16384, 4096];

function addressOf(file: string): string {
  // Apart from `new URL`, where Vite would take it for a pattern of files to bundle.
  const path = `../${ENGINE_FOLDER}/${file}`;
  return new URL(path, import.meta.url).href;
}

/** Makes a thing once. A failure is not remembered, because the network may come back. */
export function onceSuccessful<Made>(make: () => Promise<Made>): () => Promise<Made> {
  let made: Promise<Made> | undefined;
  return () => {
    made ??= make().catch((cause) => {
      made = undefined;
      throw cause;
    });
    return made;
  };
}

async function reportProgress({ body }: Response, onProgress: (share: number) => void): Promise<void> {
  const reader = body?.getReader();
  let received = 0;
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    received += chunk.value.length;
    onProgress(Math.min(received / ENGINE_BYTES, 1));
  }
}

export function reserveMemory(): WebAssembly.Memory {
  for (const maximum of MAXIMUM_PAGES) {
    try {
      return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared: true });
    } catch {
      // Try a smaller one.
    }
  }
  throw new Error("this browser gave the engine no memory");
}

/** The generated script holds one instance. A `fragment` after its address makes the browser run another copy of it. */
export async function instantiate(module: WebAssembly.Module, fragment = ""): Promise<Bindings> {
  const bindings: Bindings = await import(/* @vite-ignore */ addressOf("transect.js") + fragment);
  await bindings.default({ module_or_path: module, memory: reserveMemory() });
  bindings.setDeferredAddress(addressOf("deferred.wasm"));
  return bindings;
}

export interface ModuleLoader {
  compile(): Promise<WebAssembly.Module>;
  /** An instance on the page's own thread, for work that needs no pool: drawing in 3D, and editing the text. */
  pageInstance(): Promise<Bindings>;
  dispose(): void;
}

/** Fetches nothing until it is asked to. `onProgress` is told the share of the module that has arrived. */
export function createModuleLoader(onProgress: (share: number) => void): ModuleLoader {
  const download = new AbortController();
  const compile = onceSuccessful(async () => {
    const response = await fetch(addressOf("transect_bg.wasm"), { signal: download.signal });
    if (!response.ok) throw new Error(`the engine could not be fetched (status ${response.status})`);
    // A copy is counted, because browsers cache compiled code only for the response itself, which reports any failure.
    reportProgress(response.clone(), onProgress).catch(() => undefined);
    // Streaming needs the right media type, which not every server sends.
    const canStream = response.headers.get("Content-Type") === "application/wasm";
    return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
  });
  return {
    compile,
    pageInstance: onceSuccessful(async () => instantiate(await compile(), `#${Math.random()}`)),
    dispose: () => download.abort(),
  };
}
