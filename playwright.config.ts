import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./tools/system.ts";

export default defineConfig({
  testDir: "tests/browser",
  // The engine uses every core, and WebGL is drawn in software.
  workers: 1,
  timeout: 300_000,
  // A test that passes only the second time has a race, in it or in the page.
  retries: 0,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    viewport: { width: 1440, height: 900 },
    // A list of the tests needs no browser, and should not install one.
    launchOptions: process.argv.includes("--list") ? {} : chromiumOptions(),
    screenshot: "only-on-failure",
    // Each test would store the whole site. Those of hosting allow it.
    serviceWorkers: "block",
  },
});
