/** Runs code beside the engine in the page's worker, for tests of faults and for benchmarks. */

import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import type * as Bindings from "../www/engine/wasm/transect.js";
import { root } from "./shell.ts";

/** Waits until the engine has started, which the page shows by counting its threads. */
export const engineStarted = (page: Page) => page.locator(".threads").waitFor({ state: "attached", timeout: 120_000 });

/** `run` is sent as text, so it can use nothing but its arguments. */
export async function inEngine<Given, Result>(
  page: Page,
  run: (bindings: typeof Bindings, given: Given) => Result,
  given?: Given,
): Promise<Awaited<Result>> {
  await engineStarted(page);
  const folder = readdirSync(join(root, "dist")).find((name) => name.startsWith("engine-"));
  const worker = page.workers().findLast((worker) => /assets\/worker-/.test(worker.url()));
  if (!worker) throw new Error("the page has no engine");
  const module = JSON.stringify(new URL(`../${folder}/transect.js`, worker.url()));
  // tsx wraps named functions in a helper of its own.
  return await worker.evaluate(
    `import(${module}).then((bindings, __name = (it) => it) => (${run})(bindings, ${JSON.stringify(given)}))`,
  );
}
