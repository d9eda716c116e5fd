import { join } from "node:path";
import { expect, openFiles, press, root, settled, test, visit } from "./support.ts";

const sample = (name) => join(root, "tests/cases/verdicts", name);
const overall = (page) => page.getByLabel("Overall verdict");

async function inspect(page, site, model, readings) {
  await visit(page, site);
  await openFiles(page, sample(model));
  await openFiles(page, sample(readings));
  await page.getByRole("button", { name: /^Use [\d,]+ reading/ }).click();
  await settled(page);
}

test("a pass states its coverage, and the plot marks what is unread", async ({ page, site }) => {
  await inspect(page, site, "coupon.toml", "one-reading.csv");
  await expect(overall(page)).toContainText("Coverage is 10 % in transition");
  const row = page.getByRole("table", { name: "Summary by region" }).getByRole("row", { name: /transition/ });
  await expect(row.getByRole("cell").last()).toHaveText("10 %");
  const plot = page.getByRole("img", { name: "Fractions and their limits along the line" });
  await expect(plot).toContainText("transition, 10 % covered");
  await expect(plot.locator(".unread rect")).toHaveCount(2);
  // The reading's zone spans 2.4 mm of the ramp, and leaves 10.8 mm on either side.
  const [before, after] = await plot
    .locator(".unread rect")
    .evaluateAll((all) =>
      all.map((rect) => ({ x: Number(rect.getAttribute("x")), width: Number(rect.getAttribute("width")) })),
    );
  expect((after.x - before.x - before.width) / before.width).toBeCloseTo(2.4 / 10.8, 1);
});

test("a late gradient fails, with the shift that would explain it", async ({ page, site }) => {
  await inspect(page, site, "coupon.toml", "shifted-gradient.csv");
  await expect(overall(page)).toContainText("fail");
  await expect(page.getByText("the transition is 3.0 mm late along z")).toBeVisible();
});

test("a cladding is judged to the depth that is read", async ({ page, site }) => {
  await inspect(page, site, "coating.toml", "coating-good.csv");
  await press(page, "Settings");
  await page.getByLabel("Sampling volume").fill("3");
  await expect(overall(page)).toContainText("1 of 1 reading fails");
  await page.getByLabel("Sampling depth").fill("0.05");
  await page.getByLabel("Position error").fill("0.2");
  await press(page, "Done");
  await expect(overall(page)).toContainText("Every reading passes");
  await expect(page.getByText("position ± 0.2 mm · averaged over 3 mm · read 0.05 mm deep")).toBeVisible();
});
