/** Takes the gallery's thumbnails and the README's screenshot from the built site. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium, type Page } from "@playwright/test";
import { EXAMPLES } from "../www/examples/list.ts";
import { guide } from "./guide-pictures.ts";
import { serve } from "./serve.ts";
import { root } from "./shell.ts";
import { chromiumOptions } from "./system.ts";

/** The page is idle for a moment between its questions to the engine, and draws after the last answer. */
async function settled(page: Page): Promise<void> {
  for (let round = 0; round < 3; round++) {
    await page.locator('main[aria-busy="false"]').waitFor({ timeout: 180_000 });
    await page.waitForTimeout(700);
  }
}

async function thumbnail(page: Page, site: string, name: string): Promise<void> {
  await page.goto(`${site}?example=${name}`);
  await settled(page);
  await page.waitForFunction(() => {
    const view = document.querySelector<HTMLCanvasElement>(".solid-view canvas");
    const blank = Object.assign(document.createElement("canvas"), { width: view?.width, height: view?.height });
    return view && view.toDataURL() !== blank.toDataURL();
  });
  const address = await page.locator(".solid-view canvas").evaluate((view: HTMLCanvasElement) => {
    const small = Object.assign(document.createElement("canvas"), { width: 320, height: 320 });
    const side = Math.min(view.width, view.height);
    small
      .getContext("2d")
      ?.drawImage(view, (view.width - side) / 2, (view.height - side) / 2, side, side, 0, 0, 320, 320);
    return small.toDataURL("image/webp", 0.85);
  });
  writeFileSync(
    join(root, "www/examples/thumbnails", `${name}.webp`),
    Buffer.from(address.split(",")[1] ?? "", "base64"),
  );
}

async function screenshot(page: Page, site: string): Promise<void> {
  await page.goto(`${site}?example=bar`);
  for (const [z, first, second] of [
    ["11", "90", "8"],
    ["19", "36", "63"],
    ["24", "9", "88"],
  ] as const) {
    await page.getByLabel("Point z").fill(z);
    await page.getByLabel("Measured MAT1").fill(first);
    await page.getByLabel("Measured MAT2").fill(second);
    await page.getByRole("button", { name: "Add reading" }).click();
  }
  await page.getByLabel("Point z").fill("15");
  await page.getByLabel("Measured MAT2").fill("40");
  await settled(page);
  await page.screenshot({ path: join(root, "docs/screenshot.png") });
}

/** With names, only those: an example's, `screenshot` or `guide`. */
export async function takePictures(names: string[]): Promise<void> {
  const { address, server } = await serve(join(root, "dist"));
  const browser = await chromium.launch(chromiumOptions());
  for (const name of names.length > 0 ? names : [...EXAMPLES.map((example) => example.name), "screenshot", "guide"]) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    if (name === "guide") await guide(page, address);
    else await (name === "screenshot" ? screenshot(page, address) : thumbnail(page, address, name));
    await page.close();
  }
  await browser.close();
  server.close();
}
