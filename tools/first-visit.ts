/** A first visit on which the full engine does not arrive, for the tests and the benchmark. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { serve } from "./serve.ts";
import { root } from "./shell.ts";

const SITE = join(root, "dist");

/** Waits until everything is drawn. Gives the files that this took, and `release` lets the full engine through. */
export async function firstVisit(page: Page, query = "") {
  const { address, server } = await serve(SITE);
  const fetched = new Set<string>();
  server.on("request", ({ url = "/" }) => fetched.add(url.replace(/^\/(\?.*)?$/, "/index.html")));
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(/engine-\w+\/transect_bg\.wasm$/, (route) => released.then(() => route.continue()));
  await page.goto(address + query);
  await page.locator('main[aria-busy="false"]').waitFor({ timeout: 300_000 });
  const files = [...fetched].map((path) => readFileSync(join(SITE, path)));
  return { files, release, close: () => server.close().closeAllConnections() };
}
