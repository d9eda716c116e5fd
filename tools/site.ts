/** Builds the site in `dist/`, and the program that serves it to someone who has installed the package. */

import { buildEngine, type Profile } from "./engine.ts";
import { tool } from "./shell.ts";

export function buildSite(profile: Profile): void {
  buildEngine(profile);
  tool("vite", "build", "--logLevel", "warn");
  tool("vite", "build", "--logLevel", "warn", "--config", "tools/viewer.config.ts");
}
