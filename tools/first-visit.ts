/** What a first visit fetches, for the tests and the benchmark. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { serve } from "./serve.ts";
import { root } from "./shell.ts";

const SITE = join(root, "dist");

/** Opens the site and waits until everything is drawn. Gives the files that this took, by path. */
export async function firstVisit(page: Page): Promise<Map<string, Buffer>> {
  const { address, server } = await serve(SITE);
  // The server sees the workers' requests too, which the page does not.
  const fetched = new Set<string>();
  server.on("request", ({ url = "/" }) => fetched.add(url === "/" ? "/index.html" : url));
  try {
    await page.goto(address);
    await page.locator('main[aria-busy="false"]').waitFor({ timeout: 300_000 });
  } finally {
    server.close().closeAllConnections();
  }
  return new Map([...fetched].map((path) => [path, readFileSync(join(SITE, path))]));
}
