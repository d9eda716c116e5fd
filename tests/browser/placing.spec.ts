import { expect, openFiles, press, saved, settled, sharedLink, test, visit } from "./support.ts";

const overall = (page) => page.getByLabel("Overall verdict");
const firstReadings = (page) => page.getByLabel("The first readings").getByRole("row");
const plotted = (page) => page.locator(".plot .marker");

/**
 * A synthetic traverse up the middle of the coupon, as an electron microprobe lists it. The mount lies askew on the stage,
 * far from its origin, and the stage's height follows the focus.
 */
function traverse({ from = 0, step = 1, count = 41 } = {}) {
  const steel = [70, 18.6, 9.4, 1.5, 0.5, 0, 0];
  const alloy = [1.1, 21.6, 64.4, 0, 0.3, 9, 3.6];
  const row = (_, index) => {
    const volume = Math.min(Math.max((from + index * step - 8) / 24, 0), 1);
    const weight = (8.44 * volume) / (8.44 * volume + 8 * (1 - volume));
    const values = steel.map(
      (value, element) => (value + weight * (alloy[element] - value)) * (1 + 0.002 * Math.sin(7 * index + element)),
    );
    const stage = [61.2043 - 0.6 * index * step, 23.8816 + 0.8 * index * step, 10.9312 + 0.0004 * index];
    const total = values.reduce((sum, value) => sum + value);
    return [
      index + 1,
      `TC-100 Line ${index + 1}`,
      ...[...values, total].map((it) => it.toFixed(3)),
      ...stage.map((it) => it.toFixed(4)),
    ];
  };
  const header = [
    "No.",
    "Comment",
    ..."Fe Cr Ni Mn Si Mo Nb".split(" ").map((it) => `${it}(Mass%)`),
    "Total",
    "X(mm)",
    "Y(mm)",
    "Z(mm)",
  ];
  return { name: "traverse.csv", text: [header, ...Array.from({ length: count }, row)].join("\r\n") };
}

/** The pixel of the coupon's section at x and z, found from the outline that is drawn. */
async function pixelAt(page, x, z): Promise<[number, number]> {
  await settled(page);
  const box = await page.locator(".section-view .region-outline").evaluate((path) => {
    const { left, top } = path.ownerSVGElement.getBoundingClientRect();
    const { x, y, width, height } = path.getBBox();
    return { left: left + x, top: top + y, width, height };
  });
  return [box.left + (box.width * x) / 20, box.top + box.height * (1 - z / 40)];
}

async function middleOf(locator): Promise<[number, number]> {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
  await settled(page);
}

async function start(page, site, file) {
  await visit(page, `${site}?example=coupon`);
  await openFiles(page, file);
}

test("a traverse in stage coordinates goes from link to report in eight steps, with no arithmetic", async ({
  page,
  site,
}) => {
  await visit(page, `${site}?example=coupon`);
  const link = await sharedLink(page);
  await page.goto("about:blank");
  let steps = 0;
  async function step(action) {
    steps++;
    const result = await action();
    await settled(page);
    return result;
  }

  await step(() => page.goto(link));
  await step(() => openFiles(page, traverse({ count: 38 })));
  // The inspector knows only that it starts at the middle of the foot, and runs straight up. No click is exact.
  await expect(page.getByLabel("What to do")).toContainText("Select where reading 1 is");
  await step(async () => page.mouse.click(...(await pixelAt(page, 10, 0.3))));
  await expect(page.getByLabel("What to do")).toContainText("Select where reading 38 is");
  await step(async () => page.mouse.click(...(await pixelAt(page, 10.2, 36.8))));
  await expect(page.getByLabel("Fit of the marks")).toContainText("RMS residual 0 mm · scale that would fit 1.0000");
  await step(() => page.getByLabel("Serial number").fill("SN-7"));
  await step(() => press(page, "Use 38 readings"));
  await expect(overall(page)).toContainText("Every reading passes");
  await expect(page.locator(".readings")).toContainText("as well reversed");
  await expect(plotted(page)).toHaveCount(2 * 38);
  await step(() => press(page, "Report"));
  const report = String((await step(() => saved(page, () => press(page, "Save report")))).bytes);

  expect(steps).toBeLessThanOrEqual(8);
  expect(report).toMatch(/\(61\.2043, 23\.8816\) at \((10|9\.9\d*|10\.0\d*), 5, 0\)/);
  for (const fact of ["SN-7", "RMS residual is 0 mm", "scale that would fit is 1"]) expect(report).toContain(fact);
});

test("places snap to corners, and marks that stretch the data do not pass", async ({ page, site }) => {
  await start(page, site, traverse({ count: 21 }));
  await page.mouse.click(...(await pixelAt(page, 0.3, -0.2)));
  await page.mouse.click(...(await pixelAt(page, 0.2, 31.7)));
  await expect(page.getByLabel("Fit of the marks")).toContainText("RMS residual 6 mm · scale that would fit 1.6000");
  await expect(page.getByLabel("Placing on the part")).toContainText("multiplied by 1.6");
  await press(page, "Use 21 readings");
  await expect(overall(page)).toContainText("undecided");

  await press(page, "traverse.csv");
  await page.getByRole("button", { name: "Put mark 1 exactly there" }).click();
  await expect(firstReadings(page).nth(2)).toContainText("0, 5, 2 mm");
});

test("the data are dragged and turned on the section", async ({ page, site }) => {
  await start(page, site, traverse({ count: 11 }));
  await expect(page.getByLabel("Placing on the part")).toContainText("Not placed yet");
  await expect(page.getByRole("button", { name: "Use 11 readings" })).toBeDisabled();
  await drag(page, await middleOf(page.locator('[data-handle="0"] .reach')), await pixelAt(page, 19.8, 8.2));
  await expect(firstReadings(page).nth(0)).toContainText("20, 5, 8 mm");
  await expect(firstReadings(page).nth(3)).toContainText("20, 5, 11 mm");

  // A quarter turn about its middle, at z = 13, leaves it running to the left.
  await drag(page, await middleOf(page.locator(".turn-handle .reach")), await pixelAt(page, 8, 13.1));
  await expect(firstReadings(page).nth(0)).toContainText("25, 5, 13 mm");
  await expect(firstReadings(page).nth(3)).toContainText("22, 5, 13 mm");
});

test("the keyboard alone places a line scan", async ({ page, site }) => {
  await visit(page, `${site}?example=coupon`);
  await press(page, "Try a synthetic EDS line scan");
  const key = (name) => page.getByRole("button", { name, exact: true }).press("Enter");
  // Enter selects the middle of the section.
  await expect(page.getByLabel("What to do")).toContainText("reading 1");
  await page.locator(".section-view .figure").press("Enter");
  await expect(firstReadings(page).nth(1)).toContainText("10, 5, 24 mm");
  await page.getByLabel("Mark 1 on the part z").fill("2");
  await key("Reverse");
  await expect(firstReadings(page).nth(1)).toContainText("10, 5, -2 mm");
  await page.getByLabel("Angle of the data").fill("90");
  await key("Move right");
  await key("Move right");
  await expect(firstReadings(page).nth(1)).toContainText("10.2, 5, 6 mm");
  await key("Use 10 readings");
  await expect(overall(page)).toContainText("1 of 10 readings fails");
});

test("a finger places a traverse on a phone", async ({ browser, site }) => {
  const context = await browser.newContext({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });
  const page = await context.newPage();
  await start(page, site, traverse());
  await page.touchscreen.tap(...(await pixelAt(page, 19, 1)));
  await page.touchscreen.tap(...(await pixelAt(page, 19, 39)));
  await expect(firstReadings(page).nth(1)).toContainText("20, 5, 1 mm");
  await page.getByRole("button", { name: "Use 41 readings" }).tap();
  await expect(overall(page)).toContainText("Every reading passes");
  await context.close();
});

test("the plot fits a short traverse, zooms, and draws nothing from beyond its ends", async ({ page, site }) => {
  await start(page, site, traverse({ from: 19, step: 0.05, count: 21 }));
  await press(page, "Type a mark");
  await page.getByLabel("Mark 1 on the part x").fill("4");
  await page.getByLabel("Mark 1 on the part z").fill("19");
  await press(page, "Use 21 readings");
  await expect(page.getByLabel("Line start x")).toHaveValue("4");
  await expect(plotted(page)).toHaveCount(2 * 21);
  const share = async () => {
    await settled(page);
    const lefts = await plotted(page).evaluateAll((markers) => markers.map((it) => it.getBoundingClientRect().left));
    return (Math.max(...lefts) - Math.min(...lefts)) / (await page.locator(".plot .figure").boundingBox()).width;
  };
  expect(await share()).toBeGreaterThan(0.7);
  await expect(page.locator(".plot .axes text.end")).toHaveText(["40", "45", "50", "55", "60"]);
  await press(page, "Plot the whole line");
  expect(await share()).toBeLessThan(1 / 40);
  await press(page, "Fit the plot");
  await settled(page);
  // Half of 18.92 to 20.08 is 19.21 to 19.79.
  await press(page, "Zoom the plot in");
  await expect(plotted(page)).toHaveCount(2 * 11);

  await page.getByLabel("Line end z").fill("19.22");
  await expect(plotted(page)).toHaveCount(2 * 5);
});

test("a map is shown on the section, and placed by its corners and a point of its picture", async ({ page, site }) => {
  // It covers the coupon lying on its side, with the foot on the right. Its first pixel is centred on 50.25, 10.25.
  const nickel = (_, column) => (9.4 + 55 * Math.min(Math.max((39.75 - column / 2 - 8) / 24, 0), 1)).toFixed(2);
  const rows = Array.from({ length: 40 }, () => Array.from({ length: 80 }, nickel).join(" "));
  await start(page, site, {
    name: "Ni Wt%.grd",
    text: ["DSAA", "80 40", "50.25 89.75", "10.25 29.75", "9 65", ...rows].join("\n"),
  });
  await expect(page.locator(".placing image")).toBeVisible();
  await expect(page.getByLabel("What to do")).toContainText("lower left corner");
  await page.mouse.click(...(await pixelAt(page, 0.2, 39.8)));
  await expect(page.getByLabel("What to do")).toContainText("lower right corner");
  await page.mouse.click(...(await pixelAt(page, -0.2, 0.3)));
  await expect(page.getByLabel("Placing on the part")).toContainText("mirrored or reversed");
  const picture = await page.locator(".placing image").boundingBox();
  const [left, top] = await pixelAt(page, 0, 40);
  expect(Math.hypot(picture.x - left, picture.y - top)).toBeLessThan(2);

  const point = await pixelAt(page, 15, 12);
  await page.mouse.click(...point);
  await expect(page.getByLabel("What to do")).toContainText("point that you chose");
  await page.mouse.click(...point);
  const own = async (axis) => Number(await page.getByLabel(`Mark 3 in the file ${axis}`).inputValue());
  expect(Math.hypot((await own("x")) - 78, (await own("y")) - 25)).toBeLessThan(0.1);
  await expect(page.getByLabel("Fit of the marks")).toContainText(/RMS residual 0(\.00\d*)? mm/);
  await expect(page.getByLabel("Placing on the part")).not.toContainText("mirrored or reversed");
});
