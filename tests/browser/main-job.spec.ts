import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import {
  canvasOf,
  decoded,
  expect,
  expectColor,
  press,
  root,
  saved,
  settled,
  sharedLink,
  test,
  visit,
} from "./support.ts";

const MAT1 = [0xe6, 0x9f, 0x00, 255];
const MAT2 = [0x00, 0x72, 0xb2, 255];
const mixed = (share) => MAT1.map((channel, index) => channel + share * (MAT2[index] - channel));

test("a reading on the bar narrows the other material, for whoever opens the link", async ({ page, site, browser }) => {
  await visit(page, site);
  const fingerprint = createHash("sha256")
    .update(readFileSync(join(root, "models/bar.toml")))
    .digest("hex")
    .slice(0, 8);
  await expect(page.locator(".fingerprint")).toHaveText(fingerprint);
  await page.getByLabel("Point z").fill("15");
  await page.getByLabel("Measured MAT2").fill("40");
  await expect(page.getByText("MAT1 may be")).toHaveText("MAT1 may be 41.7 to 60.0 %");
  await expect(page.getByLabel("Verdict at the point")).toContainText("partial");

  const link = await sharedLink(page);
  const other = await (await browser.newContext()).newPage();
  await visit(other, link);
  await expect(other.locator(".fingerprint")).toHaveText(fingerprint);
  await expect(other.getByText("MAT1 may be")).toHaveText("MAT1 may be 41.7 to 60.0 %");

  await visit(other, link.slice(0, -20));
  await expect(other.getByRole("dialog")).toContainText("cut short");
  await other.context().close();
});

test("the engine runs on every core", async ({ page, site }) => {
  await visit(page, site);
  const cores = await page.evaluate(() => Math.min(navigator.hardwareConcurrency, 16));
  test.skip(cores < 2, "this machine has one core");
  await expect(page.locator(".threads")).toHaveText(`${cores} threads`);
});

test("the exported layers hold the nominal fractions", async ({ page, site }) => {
  await visit(page, site);
  await press(page, "Export");
  for (const axis of "xyz") await page.getByLabel(`Voxel ${axis}`).fill("0,5");
  await expect(page.getByRole("dialog")).toContainText("70 layers");
  const files = unzipSync((await saved(page, () => press(page, "Export zip"))).bytes);
  expect(JSON.parse(Buffer.from(files["manifest.json"]))).toMatchObject({
    origin: [0, 0, 0],
    size: [100, 40, 70],
    units: "mm",
  });
  for (let layer = 0; layer < 70; layer++) {
    const { width, height, at } = decoded(files[`slice_${String(layer).padStart(4, "0")}.png`]);
    const pixels = Array.from({ length: width * height }, (_, index) => String(at(index % width, index / width)));
    const count = (color) => pixels.filter((pixel) => pixel === String(color)).length;
    expect(count(MAT1) + count(MAT2)).toBe(4000);
    const nominal = Math.min(Math.max(((layer + 0.5) * 0.5 - 10) / 15, 0), 1);
    expect(Math.abs(count(MAT2) / 4000 - nominal)).toBeLessThan(0.01);
  }
});

test("a long export can be cancelled, and saves nothing", async ({ page, site }) => {
  let downloads = 0;
  page.on("download", () => downloads++);
  await visit(page, site);
  await press(page, "Export");
  for (const axis of "xyz") await page.getByLabel(`Voxel ${axis}`).fill("0.01");
  await press(page, "Export zip");
  await expect.poll(() => page.getByRole("progressbar").evaluate((bar) => bar.value)).toBeGreaterThan(0);
  await press(page, "Cancel");
  await expect(page.getByRole("dialog")).toContainText("Nothing was saved");
  expect(downloads).toBe(0);
});

test("the section and the 3D view show the gradient", async ({ page, site }) => {
  await visit(page, site);
  await press(page, "Front");
  await settled(page);
  for (const pane of [".section-view", ".solid-view"]) {
    const { height, width, at } = await canvasOf(page, pane);
    const rows = Array.from({ length: height }, (_, row) => row).filter((row) => at(width / 2, row)[3] > 128);
    const colorAt = (z) => at(width / 2, rows[0] + rows.length * (1 - z / 35));
    expectColor(colorAt(5), MAT1);
    expectColor(colorAt(15), mixed(1 / 3), 6);
    expectColor(colorAt(30), MAT2);
    expect(at(1, 1)[3]).toBe(0);
  }

  // Uncut and lit, the top is still blue and the foot orange.
  await page.getByLabel("Cut open").uncheck();
  await settled(page);
  const { height, width, at } = await canvasOf(page, ".solid-view");
  const [top, foot] = [at(width / 2, height * 0.33), at(width / 2, height * 0.67)];
  expect(top[2]).toBeGreaterThan(top[0] + 80);
  expect(foot[0]).toBeGreaterThan(foot[2] + 80);
});
