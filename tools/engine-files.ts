/** Puts the engine into the site unbundled, because the thread pool's workers import it by address. */

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import sirv from "sirv";
import type { Plugin } from "vite";
import { GENERATED } from "./engine.ts";

/** Tells the page in which folder its engine is, and how large, for the progress bar. */
function describeEngine(folder: string) {
  const { size } = statSync(join(GENERATED, "transect_bg.wasm"));
  return { define: { ENGINE_FOLDER: JSON.stringify(folder), ENGINE_BYTES: String(size) } };
}

/** For a build. */
export function copyEngine(): Plugin {
  const names = readdirSync(GENERATED, { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.(js|wasm)$/.test(name),
  );
  const files = names.sort().map((name) => ({ name, source: readFileSync(join(GENERATED, name)) }));
  // A name that follows the content keeps a cached engine from meeting a newer page.
  const hash = files.reduce((all, file) => all.update(file.source), createHash("sha256")).digest("hex");
  const folder = `engine-${hash.slice(0, 8)}`;
  return {
    name: "copy-engine",
    config: () => describeEngine(folder),
    generateBundle() {
      for (const { name, source } of files) this.emitFile({ type: "asset", fileName: `${folder}/${name}`, source });
    },
  };
}

/** For the development server, which would otherwise rewrite the engine's scripts as it does the page's. */
export function serveEngine(): Plugin {
  const folder = "engine-dev";
  return {
    name: "serve-engine",
    config: () => describeEngine(folder),
    configureServer(server) {
      server.middlewares.use(`/${folder}`, sirv(GENERATED, { dev: true }));
    },
  };
}
