import { statSync } from "node:fs";
import { join } from "node:path";
import { serve } from "../../tools/serve.ts";
import { EXAMPLES } from "../../www/examples/list.ts";
import { canvasOf, decoded, expect, openFiles, press, root, saved, settled, test, visit } from "./support.ts";

const cube = (name, shape = "box([0, 0, 0], [1, 1, 1])") => ({
  name: "cube.toml",
  text: `format = 1\nname = '${name}'\n[materials.A]\n[regions.R]\nshape = "${shape}"\nmaterial = "A"\n`,
});

test("every example opens from the gallery, which has its thumbnail", async ({ page, site }, info) => {
  test.setTimeout(60_000 * EXAMPLES.length);
  await visit(page, site);
  for (const { name, title } of EXAMPLES) {
    await press(page, "Examples");
    const card = page
      .getByRole("dialog")
      .getByRole("button")
      .filter({ has: page.getByText(title, { exact: true }) });
    await card.scrollIntoViewIfNeeded();
    await expect.poll(() => card.locator("img").evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
    await card.click();
    await settled(page);
    await expect(page.getByRole("dialog")).toHaveCount(0);
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
    expect(
      (await canvasOf(page, ".section-view")).data.some((byte) => byte > 0),
      title,
    ).toBe(true);
  }
});

test("no thumbnail is blank", () => {
  // An empty picture takes under a kilobyte.
  const isBlank = ({ name }) => statSync(join(root, "www/examples/thumbnails", `${name}.webp`)).size < 2000;
  expect(EXAMPLES.filter(isBlank)).toEqual([]);
});

test("readings are judged together and survive a reload", async ({ page, site }) => {
  await visit(page, site);
  const add = async (first, second) => {
    await page.getByLabel("Measured MAT1").fill(first);
    await page.getByLabel("Measured MAT2").fill(second);
    await press(page, "Add reading");
  };
  await add("60", "40 %");
  await expect(page.getByLabel("Overall verdict")).toContainText("pass");
  await add("50", "46,5");
  await expect(page.getByLabel("Overall verdict")).toContainText("1 of 2 readings fails");
  await page.reload();
  await expect(page.getByLabel("Overall verdict")).toContainText("1 of 2 readings fails");
  await expect(page.locator(".section-view .marker.fail")).toHaveCount(1);
  await expect(page.locator(".plot .marker.pass")).toHaveCount(2);
});

test("a field that holds no number withholds the verdict", async ({ page, site }) => {
  await visit(page, site);
  await page.getByLabel("Measured MAT1").fill("60");
  await page.getByLabel("Measured MAT2").fill("40");
  await expect(page.getByLabel("Verdict at the point")).toContainText("pass");
  await page.getByLabel("Point z").fill("1O");
  await expect(page.getByLabel("Verdict at the point")).toContainText("no verdict");
});

test("the pointer selects a point, draws the line and drags the plane", async ({ page, site }) => {
  await visit(page, site);
  const box = await page.locator(".section-view .figure").boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  const value = async (label) => Number(await page.getByLabel(label, { exact: true }).inputValue());
  const drag = async (from, to) => {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 4 });
    await page.mouse.up();
  };
  await page.mouse.click(x, y);
  await expect.poll(() => value("Point z")).toBeCloseTo(17.5, 0);
  await page.mouse.move(x + 1, y);
  await expect(page.locator(".read-out")).toContainText(/VR2.*MAT1 (49|50)/);

  await press(page, "Draw line");
  await drag([x - 100, y + 50], [x + 100, y - 50]);
  await expect.poll(async () => (await value("Line start x")) + (await value("Line end x"))).toBeCloseTo(50, 0);
  expect(await value("Line end z")).toBeGreaterThan((await value("Line start z")) + 5);

  const handle = await page.locator(".plane circle").boundingBox();
  await drag([handle.x + 11, handle.y + 11], [handle.x + 31, handle.y + 5]);
  await expect.poll(() => value("Section position")).toBeGreaterThan(12);
});

test("a section saves as PNG and a plot as SVG", async ({ page, site }) => {
  await visit(page, site);
  const { width, height, at } = decoded((await saved(page, () => press(page, "Save the section as PNG"))).bytes);
  expect(at(width * 0.8, height * 0.72).slice(0, 3)).toEqual([0xe6, 0x9f, 0]);
  const plot = await saved(page, () => press(page, "Save the plot as SVG"));
  expect(plot.name).toBe("transition-bar-plot.svg");
  expect(String(plot.bytes)).toMatch(/<path class="nominal" stroke="rgb\(230, 159, 0\)"/);
});

test("a bad model says where, and leaves the last one open", async ({ page, site }) => {
  await visit(page, site);
  await openFiles(page, cube("<img src=x> & co"));
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("<img src=x> & co");
  await openFiles(page, cube("Broken", "spere([0, 0, 0], 1)"));
  await expect(page.getByRole("dialog")).toContainText(/line 5, column 10.*sphere/);
  await expect(page.locator("h1")).toHaveText("<img src=x> & co");
});

test("without isolation or WebGL2 the rest works, from a sub-folder", async ({ browser }) => {
  const { address, server } = await serve(join(root), { isolated: false });
  const page = await (await browser.newContext({ serviceWorkers: "block" })).newPage();
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind === "webgl2" ? null : getContext.call(this, kind, ...rest);
    };
  });
  await visit(page, `${address}dist/`);
  await expect(page.locator(".threads")).toContainText("1 thread");
  await expect(page.getByLabel("3D view")).toContainText("needs WebGL2");
  await page.getByLabel("Measured MAT2").fill("40");
  await expect(page.getByText("MAT1 may be")).toHaveText("MAT1 may be 41.7 to 60.0 %");
  await page.context().close();
  server.close();
});

test("limit surfaces lie on either side of the nominal one", async ({ page, site }) => {
  await visit(page, `${site}?example=nonlinear`);
  const heights = (kind) =>
    page.locator(`.plot svg > .sheet.${kind}`).evaluateAll((paths) => paths.map((path) => -path.getBBox().y));
  const [lower, nominal, upper] = [await heights("lower"), await heights("nominal"), await heights("upper")];
  expect(nominal.length).toBeGreaterThan(200);
  expect([lower.length, upper.length]).toEqual([nominal.length, nominal.length]);
  expect(nominal.every((height, index) => lower[index] <= height && height <= upper[index])).toBe(true);
  // The zone is 50 % wide, and at least half of that where it is cut at 0 or 100 %.
  const widths = upper.map((height, index) => height - lower[index]);
  expect(Math.min(...widths) / Math.max(...widths)).toBeGreaterThan(0.45);
});

test("a curve in the colour of the ground is outlined, in either theme", async ({ page, site }) => {
  await visit(page, site);
  const { name, text } = cube("Plain");
  for (const [colorScheme, color] of [
    ["light", "#ffffff"],
    ["dark", "#000000"],
  ]) {
    await page.emulateMedia({ colorScheme });
    await openFiles(page, { name, text: text.replace("[regions", `color = "${color}"\n[regions`) });
    await expect(page.locator(".plot .casing")).toHaveCSS("stroke", /^rgb/);
  }
});
