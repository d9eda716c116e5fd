import { defineConfig, type Plugin } from "vite";
import { copyEngine, serveEngine } from "./tools/engine-files.ts";
import { notices } from "./tools/notices.ts";
import { addServiceWorker } from "./tools/offline-site.ts";

/** Every file that goes into the page or a worker. */
const sources = new Set<string>();
const noteSources: Plugin = {
  name: "note-sources",
  generateBundle(_, bundle) {
    const each = Object.values(bundle).map((file) => (file.type === "chunk" ? file.moduleIds : file.originalFileNames));
    for (const path of each.flat()) sources.add(path);
  },
};

const finishSite: Plugin = {
  name: "finish-site",
  generateBundle() {
    this.emitFile({ type: "asset", fileName: "third-party-notices.txt", source: notices(sources) });
  },
  writeBundle: ({ dir = "" }) => addServiceWorker(dir),
};

export default defineConfig(({ command }) => ({
  root: "www",
  // Relative addresses let the site work from any folder.
  base: "./",
  plugins: command === "build" ? [copyEngine(), noteSources, finishSite] : [serveEngine()],
  worker: { format: "es", plugins: () => [noteSources] },
  build: { outDir: "../dist", emptyOutDir: true, target: "es2022", assetsInlineLimit: 0 },
}));
