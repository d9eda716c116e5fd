/** Copies the engine into the site unbundled, because the thread pool's workers import it by address. */

import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";

const GENERATED = "www/engine/wasm";

export function engineFiles(): { folder: string; bytes: number; plugin: Plugin } {
  const names = readdirSync(GENERATED, { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.(js|wasm)$/.test(name),
  );
  const files = names.sort().map((name) => ({ name, source: readFileSync(join(GENERATED, name)) }));
  // A name that follows the content keeps a cached engine from meeting a newer page.
  const hash = files.reduce((all, file) => all.update(file.source), createHash("sha256")).digest("hex");
  const folder = `engine-${hash.slice(0, 8)}`;
  const plugin: Plugin = {
    name: "engine-files",
    generateBundle() {
      for (const { name, source } of files) this.emitFile({ type: "asset", fileName: `${folder}/${name}`, source });
    },
  };
  const bytes = files.find(({ name }) => name === "transect_bg.wasm")?.source.length ?? 0;
  return { folder, bytes, plugin };
}
