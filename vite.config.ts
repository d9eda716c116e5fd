import { defineConfig } from "vite";
import { engineFiles } from "./tools/engine-files.ts";

const engine = engineFiles();

export default defineConfig({
  root: "www",
  // Relative addresses let the site work from any folder.
  base: "./",
  define: { ENGINE_FOLDER: JSON.stringify(engine.folder) },
  plugins: [engine.plugin],
  worker: { format: "es" },
  build: { outDir: "../dist", emptyOutDir: true, target: "es2022", assetsInlineLimit: 0 },
});
