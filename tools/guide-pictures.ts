/** Follows `docs/inspecting.md` on the built site, and takes its pictures. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { root } from "./shell.ts";

export async function guide(page: Page, site: string): Promise<void> {
  const press = (name: string | RegExp) => page.getByRole("button", { name }).click({ timeout: 180_000 });
  const settled = () => page.locator('main[aria-busy="false"]').waitFor({ timeout: 180_000 });
  const path = (name: string) => join(root, `docs/inspecting-${name}.png`);
  await page.goto(site);
  await settled();
  await press("Examples");
  await press("304L to IN625 coupon");
  await press("Try a synthetic EDS line scan");
  await press("Type a mark");
  await page.getByLabel("Mark 1 on the part z").fill("2");
  await page.getByLabel("Serial number").fill("0042");
  await page.getByLabel("The first readings").waitFor();
  await settled();
  await page.screenshot({ path: path("import") });

  await press("Use 10 readings");
  await press("10, 5, 22");
  await settled();
  await page.screenshot({ path: path("verdict") });

  await press(/^Report$/);
  const [download] = await Promise.all([page.waitForEvent("download"), press("Save report")]);
  await page.goto("about:blank");
  await page.setContent(readFileSync(await download.path(), "utf8"));
  await page.setViewportSize({ width: 760, height: 640 });
  await page.screenshot({ path: path("report") });
}
