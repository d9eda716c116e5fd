import { defineConfig } from "vitest/config";

// Apart from vite.config.ts, which needs the engine to have been built. These tests use a fake one.
export default defineConfig({
  test: { include: ["www/**/*.test.ts"], allowOnly: !process.env.CI, unstubGlobals: true },
});
