/** Loads the WebAssembly modules, for the workers and for the page's own instances. */

import type * as Bindings from "./wasm/transect.js";

declare const ENGINE_FOLDER: string;

/** The starter is small and has no threads. It can do only what a first picture needs. */
export type Build = "starter" | "full";

const INITIAL_PAGES = 256;
/** Shared memory is reserved in full, and some tablets refuse a large maximum. */
const MAXIMUM_PAGES = [65536, 16384, 4096];
const MODULE = "transect_bg.wasm";

function addressOf(build: Build, file: string): string {
  const path = `../${ENGINE_FOLDER}/${build === "starter" ? "starter/" : ""}${file}`;
  return new URL(path, import.meta.url).href;
}

/** Makes each thing once. A failure is not kept, because the network may come back. */
function oncePerBuild<Made>(make: (build: Build) => Promise<Made>): (build: Build) => Promise<Made> {
  const kept = new Map<Build, Promise<Made>>();
  return (build) => {
    const made = kept.get(build) ?? make(build);
    kept.set(build, made);
    made.catch(() => kept.delete(build));
    return made;
  };
}

let first: Promise<Build> | undefined;

/** The full engine if the site has been stored in this browser, and otherwise the starter. */
export function firstBuild(): Promise<Build> {
  const isStored = async () =>
    navigator.serviceWorker.controller && (await caches.match(addressOf("full", MODULE), { ignoreVary: true }));
  first ??= isStored().then(
    (found) => (found ? "full" : "starter"),
    () => "starter",
  );
  return first;
}

export const compileModule = oncePerBuild(async (build) => {
  const response = await fetch(addressOf(build, MODULE));
  if (!response.ok) throw new Error(`the engine could not be fetched (status ${response.status})`);
  // Streaming needs the right media type, which not every server sends.
  const canStream = response.headers.get("Content-Type") === "application/wasm";
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
});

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

export async function instantiate(build: Build, module: WebAssembly.Module): Promise<typeof Bindings> {
  const bindings: typeof Bindings = await import(/* @vite-ignore */ addressOf(build, "transect.js"));
  await bindings.default({ module_or_path: module, ...(build === "full" && { memory: reserveMemory() }) });
  return bindings;
}

const ownInstance = oncePerBuild(async (build) => instantiate(build, await compileModule(build)));

/** The page's own instance, for work that needs no pool. */
export const pageInstance = () => ownInstance("full");

/** Either build draws the 3D view. */
export const drawingInstance = (): Promise<Pick<typeof Bindings, "Viewer">> =>
  firstBuild().then(ownInstance).catch(pageInstance);
