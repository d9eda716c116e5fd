import { defineConfig } from "vite";

export default defineConfig({
  ssr: { noExternal: true },
  build: {
    ssr: "tools/viewer.ts",
    outDir: "dist-viewer",
    target: "node20",
    license: { fileName: "third-party-notices.md" },
  },
});
