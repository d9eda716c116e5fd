import { canvasOf, expect, expectColor, press, settled, test, visit } from "./support.ts";

const viewOf = (page) => page.locator(".solid-view .figure");

/** The share of the middle of the 3D view that is covered. */
async function middle(page) {
  const { width, height, at } = await canvasOf(page, ".solid-view");
  const side = Math.floor(Math.min(width, height) / 3);
  const isCovered = (column, row) => at((width - side) / 2 + column, (height - side) / 2 + row)[3] / 255;
  let covered = 0;
  for (let row = 0; row < side; row++) for (let column = 0; column < side; column++) covered += isCovered(column, row);
  return covered / side ** 2;
}

test("the cube's struts are drawn where the user looks, and stay while it turns", async ({ page, site }) => {
  await visit(page, `${site}?example=octahedral-cube`);
  await press(page, "Top");
  await viewOf(page).focus();
  for (let step = 0; step < 10; step++) await page.keyboard.press("+");
  await settled(page);

  // From above, a cell's struts lie along its two middle lines and along the diamond between their ends.
  let hidden = 0;
  for (let index = 0; index < 250_000; index++) {
    const [x, y] = [(index % 500) + 0.5, Math.floor(index / 500) + 0.5].map((steps) => steps / 1000);
    hidden += Number(Math.min(x, y, Math.abs(x + y - 0.5) / Math.SQRT2) <= 0.08) / 250_000;
  }
  expect(Math.abs((await middle(page)) - hidden)).toBeLessThan(0.04);

  await page.keyboard.press("ArrowUp");
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  expect(await middle(page)).toBeGreaterThan(0.4);

  await press(page, "Large scale");
  await settled(page);
  expect(await middle(page)).toBe(1);
});

test("a zone's equivalent material decides its lattice, at both scales", async ({ page, site }) => {
  await visit(page, `${site}?example=connecting-rod`);
  const element = page.getByRole("region", { name: "Element at the point" });
  await element.getByRole("button").first().click();
  await expect(element).toContainText("bcczxy of Ti64");
  await expect(element).toContainText("At the point: Ti64");

  await page.getByLabel("neck").selectOption("stiff");
  await expect(element).toContainText("octet of Ti64");
  await expect(element).toContainText("5 GPa");
  await expect(element).toContainText("At the point: no material");

  await press(page, "Large scale");
  await settled(page);
  // Of the 150 mm from end to end, 59 and 112 are in the two zones.
  const { width, height, at } = await canvasOf(page, ".section-view");
  const scale = (width - 48) / 150;
  expectColor(at(24 + 59 * scale, height / 2 - 2 * scale), [0xe6, 0x9f, 0x00, 255]);
  expectColor(at(24 + 112 * scale, height / 2 - 2 * scale), [0x00, 0x72, 0xb2, 255]);
});
