import { gzipSync } from "node:zlib";
import { firstVisit } from "../../tools/first-visit.ts";
import { canvasOf, expect, fullEngine, press, saved, settled, test, visit } from "./support.ts";

async function expectBarDrawn(page) {
  await settled(page);
  for (const pane of [".solid-view", ".section-view"]) {
    const { width, height, at } = await canvasOf(page, pane);
    expect(at(width / 2, height / 2)[3], pane).toBe(255);
  }
  await page.getByLabel("Measured MAT2").fill("40");
  await expect(page.getByText("MAT1 may be")).toHaveText("MAT1 may be 41.7 to 60.0 %");
}

test("under a megabyte gives a picture and verdicts, and the full engine carries on from there", async ({ page }) => {
  const { files, release, close } = await firstVisit(page);
  expect(files.reduce((sum, file) => sum + gzipSync(file).length, 0)).toBeLessThanOrEqual(1e6);
  await expectBarDrawn(page);
  await page.getByLabel("Measured MAT2").fill("43.5");
  await press(page, "Add reading");
  await expect(page.getByRole("row").filter({ hasText: "43.5" })).toHaveCount(1);
  await expect(page.locator(".threads")).toHaveCount(0);

  // A report needs the full engine, and the inspection that the starter made.
  await press(page, "Report");
  const report = saved(page, () => page.getByRole("button", { name: /CSV/ }).click());
  release();
  expect((await report).bytes.toString()).toContain("43.5");
  close();
});

for (const name of ["coupon", "gyroid", "pulley"]) {
  test(`the starter and the full engine show the same ${name}`, async ({ page }) => {
    const shown = async () => {
      await settled(page);
      const panes = await page.locator(".pane.side").allInnerTexts();
      return { panes, section: (await canvasOf(page, ".section-view")).data };
    };
    const { release, close } = await firstVisit(page, `?example=${name}`);
    const byStarter = await shown();
    release();
    await fullEngine(page);
    await page.route(/starter\//, (route) => route.abort());
    await page.reload();
    const byFull = await shown();
    expect(byFull.panes).toEqual(byStarter.panes);
    expect(byFull.section.equals(byStarter.section)).toBe(true);
    close();
  });
}

test("the page works without the starter", async ({ page, site }) => {
  await page.route(/starter\//, (route) => route.fulfill({ status: 404 }));
  await visit(page, site);
  await expectBarDrawn(page);
});

test("a full engine that could not be fetched is fetched again", async ({ page, site }) => {
  await page.route(/engine-\w+\/transect_bg\.wasm$/, (route) => route.abort(), { times: 1 });
  await page.goto(site);
  await fullEngine(page);
  await expectBarDrawn(page);
});
