import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { PNG } from "pngjs";
import { serve } from "../../tools/serve.ts";
import { root } from "../../tools/shell.ts";

export { expect, root };

/** `site` is the address of the production build. A test fails if its page throws. */
export const test = base.extend({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const { address, server } = await serve(join(root, "dist"));
      await use(address);
      server.close();
    },
    { scope: "worker" },
  ],
  page: async ({ page }, use) => {
    const thrown = [];
    page.on("pageerror", (error) => thrown.push(error.message));
    await use(page);
    expect(thrown).toEqual([]);
  },
});

/** The path of a public sample. The test is skipped if their folder is not named, and fails if the file is not in it. */
export function publicSample(name) {
  const folder = process.env.TRANSECT_SAMPLES;
  test.skip(!folder, "needs TRANSECT_SAMPLES");
  const path = join(folder, name);
  expect(existsSync(path), `${path} exists`).toBe(true);
  return path;
}

/** Waits until the engine has answered everything, and that has been drawn. */
export async function settled(page) {
  for (let twice = 0; twice < 2; twice++) {
    await page.locator('main[aria-busy="false"]').waitFor({ timeout: 120_000 });
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  }
}

export async function visit(page, address) {
  await page.goto(address);
  await settled(page);
}

/** Takes paths, or `{ name, text }`. */
export async function openFiles(page, ...files) {
  const content = (file) =>
    file.text === undefined ? file : { name: file.name, mimeType: "text/plain", buffer: Buffer.from(file.text) };
  await page.locator(".top input[type=file]").setInputFiles(files.map(content));
  await settled(page);
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** The name and the bytes of the file that an action saves. */
export async function saved(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download", { timeout: 120_000 }), action()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export async function sharedLink(page) {
  await press(page, "Share");
  const field = page.getByLabel("Link", { exact: true });
  await expect(field).toHaveValue(/#t/);
  const link = await field.inputValue();
  await press(page, "Close");
  return link;
}

/** A PNG, with `at(column, row)` giving red, green, blue and alpha. */
export function decoded(bytes) {
  const { width, height, data } = PNG.sync.read(Buffer.from(bytes));
  const at = (column, row) => {
    const start = 4 * (Math.floor(row) * width + Math.floor(column));
    return [...data.subarray(start, start + 4)];
  };
  return { width, height, data, at };
}

export async function canvasOf(page, pane) {
  const address = await page.locator(`${pane} canvas`).evaluate((canvas) => canvas.toDataURL());
  return decoded(Buffer.from(address.split(",")[1], "base64"));
}

export function expectColor(actual, expected, slack = 3) {
  const worst = Math.max(...expected.map((channel, index) => Math.abs(channel - actual[index])));
  expect(worst, `${actual} should be ${expected}`).toBeLessThanOrEqual(slack);
}

export { engineStarted, inEngine } from "../../tools/in-engine.ts";
