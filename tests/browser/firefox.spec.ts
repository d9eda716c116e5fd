import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import puppeteer from "puppeteer-core";
import { firefoxPath } from "../../tools/system.ts";
import { decoded, expect, test } from "./support.ts";

const text = (page, selector) => page.$eval(selector, (element) => element.textContent).catch(() => "");
const field = (label) => `input[aria-label="${label}"]`;

async function fill(page, label, value) {
  const input = await page.waitForSelector(field(label), { timeout: 120_000 });
  await input.evaluate((element) => element.select());
  await input.type(value);
}

const press = (page, name) =>
  page.locator(`::-p-xpath(//button[normalize-space()="${name}" or @aria-label="${name}"])`).click();
const expectRange = (page) => expect.poll(() => text(page, "main")).toContain("MAT1 may be 41.7 to 60.0 %");

test("the main job works in Firefox", async ({ site }, { outputDir: downloads }) => {
  mkdirSync(downloads, { recursive: true });
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: firefoxPath(),
    defaultViewport: { width: 1440, height: 900 },
    extraPrefsFirefox: { "browser.download.folderList": 2, "browser.download.dir": downloads },
  });
  try {
    const page = await browser.newPage();
    await page.goto(site);
    await expect.poll(() => text(page, "body"), { timeout: 90_000 }).toContain("MAT2");
    await fill(page, "Point z", "15");
    await fill(page, "Measured MAT2", "40");
    await expectRange(page);
    const cores = await page.evaluate(() => Math.min(navigator.hardwareConcurrency, 16));
    await expect.poll(() => text(page, ".threads"), { timeout: 90_000 }).toMatch(new RegExp(`^${cores} threads?$`));

    await press(page, "Share");
    const shared = await page.waitForFunction(
      () => [...document.querySelectorAll("dialog :is(input, textarea)")].find((it) => /#t/.test(it.value))?.value,
    );
    const other = await (await browser.createBrowserContext()).newPage();
    await other.goto(await shared.jsonValue());
    await expectRange(other);
    await other.close();

    await page.bringToFront();
    await press(page, "Close");
    await press(page, "Export");
    for (const axis of "xyz") await fill(page, `Voxel ${axis}`, "0.5");
    await expect.poll(() => text(page, "dialog")).toContain("70 layers");
    await press(page, "Export zip");
    let files = {};
    await expect(() => {
      files = unzipSync(
        readFileSync(
          join(
            downloads,
            readdirSync(downloads).find((name) => name.endsWith(".zip")),
          ),
        ),
      );
    }).toPass({ timeout: 60_000 });
    expect(decoded(files["slice_0000.png"]).at(5, 5)).toEqual([0xe6, 0x9f, 0x00, 255]);
    expect(decoded(files["slice_0069.png"]).at(5, 5)).toEqual([0x00, 0x72, 0xb2, 255]);
  } finally {
    await browser.close();
  }
});
