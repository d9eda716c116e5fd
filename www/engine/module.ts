/** Loads the WebAssembly module, for the worker and for the page's own instance. */

import type * as Bindings from "./wasm/transect.js";

declare const ENGINE_FOLDER: string;

const INITIAL_PAGES = 256;
/** Shared memory is reserved in full, and some tablets refuse a large maximum. */
const MAXIMUM_PAGES = [65536, 16384, 4096];

function addressOf(file: string): string {
  const path = `../${ENGINE_FOLDER}/${file}`;
  return new URL(path, import.meta.url).href;
}

let compiled: Promise<WebAssembly.Module> | undefined;

export function compileModule(): Promise<WebAssembly.Module> {
  compiled ??= fetch(addressOf("transect_bg.wasm")).then(async (response) => {
    if (!response.ok) throw new Error(`the engine could not be fetched (status ${response.status})`);
    // Streaming needs the right media type, which not every server sends.
    const canStream = response.headers.get("Content-Type") === "application/wasm";
    return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
  });
  return compiled;
}

function reserveMemory(): WebAssembly.Memory {
  for (const maximum of MAXIMUM_PAGES) {
    try {
      return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared: true });
    } catch {
      // Try a smaller one.
    }
  }
  throw new Error("this browser gave the engine no memory");
}

let own: Promise<typeof Bindings> | undefined;

/** The page's own instance, for work that needs no pool. */
export function pageInstance(): Promise<typeof Bindings> {
  own ??= compileModule().then(instantiate);
  return own;
}

export async function instantiate(module: WebAssembly.Module): Promise<typeof Bindings> {
  const bindings: typeof Bindings = await import(/* @vite-ignore */ addressOf("transect.js"));
  await bindings.default({ module_or_path: module, memory: reserveMemory() });
  return bindings;
}
