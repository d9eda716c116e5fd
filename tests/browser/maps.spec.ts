import { join } from "node:path";
import { canvasOf, expect, expectColor, openFiles, press, root, saved, settled, test, visit } from "./support.ts";

const overall = (page) => page.getByLabel("Overall verdict");
const key = (page) => page.locator(".section-view .map-key");

/** The ends of ColorBrewer's RdBu, and the grey between them. */
const [TOO_LITTLE, NOMINAL, TOO_MUCH] = [
  [33, 102, 172],
  [232, 232, 232],
  [178, 24, 43],
];

/** The colour of the coupon's fitted section at an x and a z. */
async function sectionColors(page) {
  const picture = await canvasOf(page, ".section-view");
  const scale = Math.min((picture.width - 48) / 20, (picture.height - 104) / 40);
  return (x, z) => picture.at(picture.width / 2 + (x - 10) * scale, picture.height / 2 - (z - 20) * scale);
}

/** Synthetic, of the coupon's whole section in pixels of 0.25 mm and with no noise. `excess` is of IN625, by volume. */
function couponMap(excess: (x: number, z: number) => number | "pore") {
  const elements = { Fe: [70, 1.1], Cr: [18.6, 21.6], Ni: [9.4, 64.4], Mo: [0, 9], Nb: [0, 3.6], Mn: [1.5, 0] };
  return Object.entries(elements).map(([symbol, [steel, alloy]]) => {
    const value = (x, z) => {
      const more = excess(x, z);
      if (more === "pore") return 0.1;
      const volume = Math.min(Math.max((z - 8) / 24, 0), 1) + more;
      return steel + ((alloy - steel) * 8.44 * volume) / (8.44 * volume + 8 * (1 - volume));
    };
    const row = (z) => Array.from({ length: 80 }, (_, column) => value((column + 0.5) / 4, z).toFixed(3)).join(",");
    const rows = Array.from({ length: 160 }, (_, place) => row(40 - (place + 0.5) / 4));
    return { name: `${symbol} Wt%.csv`, text: rows.join("\n") };
  });
}

test("the gallery's map fails with one defect, which is pictured, reported, stored and shared", async ({
  page,
  site,
  browser,
}, info) => {
  await visit(page, `${site}?example=mapped-coupon`);
  await expect(overall(page)).toContainText("fail");
  const defects = page.getByRole("table", { name: "Defects" }).locator("tbody tr");
  await expect(defects).toHaveCount(1);
  const [, x, y, z] = (await defects.getByRole("button").innerText()).split(/[\s,]+/).map(Number);
  expect(Math.hypot(x - 13.5, y - 5, z - 23)).toBeLessThan(0.3);
  await expect(key(page)).toContainText("IN625 deviation, % by volume");
  await expect(page.locator(".section-view .defect-label")).toHaveText("1");
  await expect(page.locator(".solid-view .map-key")).toContainText("IN625 deviation");
  await expect(page.locator(".section-view .marker")).toHaveCount(0);
  await expect(page.locator(".plot .map-profile .marker.fail").first()).toBeVisible();
  await page.screenshot({ path: info.outputPath("example.png") });

  await defects.getByRole("button").click();
  await settled(page);
  const near = await canvasOf(page, ".section-view");
  expectColor(near.at(near.width / 2, near.height / 2), TOO_MUCH);
  await page.emulateMedia({ colorScheme: "dark" });
  await page.locator(".section-view .figure").hover();
  await expect(page.locator(".cell-read-out")).toContainText("fail");
  await page.screenshot({ path: info.outputPath("defect.png") });

  await press(page, "Report");
  const report = await saved(page, () => press(page, "Save report"));
  expect(report.bytes.length).toBeLessThan(2e6);
  const printed = await browser.newPage();
  await printed.setContent(String(report.bytes));
  await expect(printed.getByRole("img", { name: "IN625 deviation" })).toBeVisible();
  await expect(printed.locator(".defects tbody tr")).toHaveCount(1);
  await expect(printed.locator(".map")).toContainText(/Cells of 0\.5 mm.*outside the part/);
  const pdf = await printed.pdf({ format: "A4", path: info.outputPath("report.pdf") });
  expect(pdf.toString("latin1").match(/\/Type \/Page\b/g).length).toBeLessThanOrEqual(4);
  await printed.close();

  await visit(page, site);
  await expect(defects).toHaveCount(1);
  await press(page, "Share");
  const { name, bytes } = await saved(page, () => press(page, "Save package"));
  const receiver = await browser.newPage();
  await visit(receiver, site);
  await receiver.locator(".top input[type=file]").setInputFiles({ name, mimeType: "application/zip", buffer: bytes });
  await expect(receiver.locator(".section-view .defect-label")).toHaveText("1");
  await settled(receiver);
  await visit(receiver, site);
  await expect(overall(receiver)).toContainText("fail");
  await receiver.close();
});

test("files that come together are one map, whose cells are pictured and averaged along a line", async ({
  page,
  site,
}, info) => {
  await visit(page, `${site}?example=coupon`);
  const isIn = (x, z, left, bottom) => x > left && x < left + 2 && z > bottom && z < bottom + 2;
  await openFiles(page, ...couponMap((x, z) => (isIn(x, z, 14, 18) ? -0.2 : isIn(x, z, 4, 26) ? "pore" : 0)));
  const dialog = page.getByRole("dialog");
  await expect(dialog.getByLabel("Channels").getByRole("listitem")).toHaveCount(6);
  await expect(dialog).toContainText("80 × 160 pixels");
  await expect(dialog.getByLabel("Pixel size")).toHaveAttribute("aria-invalid", "true");
  await dialog.getByLabel("Pixel size").fill("0.25");
  await dialog.getByLabel("Cell size").fill("1");
  await dialog.getByLabel("Positions are").selectOption("section");
  await expect(dialog).toContainText("64 with a total under 80 %");
  await settled(page);
  await page.screenshot({ path: info.outputPath("import.png") });
  await press(page, "Use 800 cells");
  await settled(page);

  await expect(page.getByRole("table", { name: "Defects" })).toContainText(/15, 5, 19\s*4 mm²\s*4/);
  await page.getByLabel("Material on the map").selectOption("IN625");
  await settled(page);
  await expect(key(page)).toContainText(/≤−10.*\+10.*fails.*masked/);
  let at = await sectionColors(page);
  expectColor(at(15, 19), TOO_LITTLE);
  expectColor(at(5, 19), NOMINAL);
  await press(page, "Measured");
  await settled(page);
  at = await sectionColors(page);
  // The ends of viridis.
  expectColor(at(5, 3), [68, 1, 84]);
  expectColor(at(5, 37), [253, 231, 37]);
  await page.screenshot({ path: info.outputPath("measured.png") });

  // The line at x = 10 misses the defect. In a strip of 12 it is two cells of twelve, for each of two materials and rows.
  const crosses = page.locator(".plot .map-profile .marker.fail");
  await expect(page.locator(".plot .map-profile .mean")).toHaveCount(2);
  await expect(crosses).toHaveCount(0);
  await page.getByLabel("Width of the profile").fill("12");
  await expect(crosses).toHaveCount(4);

  await page.getByLabel("Section position").fill("8");
  await press(page, "Go to the map");
  await expect(page.getByLabel("Section position")).toHaveValue("5");

  // In cells of 10 the defect is 0.8 points of one.
  await press(page, "Settings");
  await dialog.getByLabel("Cell size").fill("10");
  await settled(page);
  await page.screenshot({ path: info.outputPath("settings.png") });
  await press(page, "Done");
  await expect(page.getByRole("table", { name: "Defects" })).toHaveCount(0);
  await expect(page.locator(".readings")).toContainText("cells of 10 mm");
});

test("any plane cuts the cells of a volume", async ({ page, site }, info) => {
  await visit(page, site);
  await openFiles(page, join(root, "models/coupon.toml"));
  await press(page, "Settings");
  await page.getByLabel("Cell size").fill("2");
  await press(page, "Done");
  const rows = ["x,y,z,IN625 vol%,SS304L vol%"];
  for (let index = 0; index < 1000; index++) {
    const [x, y, z] = [index % 10, Math.floor(index / 10) % 5, Math.floor(index / 50)].map((cell) => 2 * cell + 1);
    const share = 100 * Math.min(Math.max((z - 8) / 24, 0), 1) + (String([x, y, z]) === "5,7,21" ? 20 : 0);
    // A table is averaged only if some cell has more than one row.
    for (const step of [-0.5, 0.5]) rows.push([x + step, y, z, share.toFixed(2), (100 - share).toFixed(2)].join());
  }
  await openFiles(page, { name: "cubes.csv", text: rows.join("\n") });
  await press(page, "Use 1,000 cells");
  await settled(page);
  await expect(page.getByRole("table", { name: "Defects" })).toContainText("8 mm³");
  await expect(page.getByLabel("Section position")).toHaveValue("7");
  expectColor((await sectionColors(page))(5, 21), TOO_MUCH);
  await page.getByLabel("Section position").fill("2");
  await settled(page);
  expectColor((await sectionColors(page))(5, 21), NOMINAL);
  await expect(page.locator(".section-view .marker.fail")).toHaveCount(1);
  await press(page, "Oblique");
  await page.getByRole("button", { name: "Go to defect 1" }).click();
  await expect(page.locator(".section-view .defect-label")).toHaveText("1");
  await settled(page);
  await page.screenshot({ path: info.outputPath("oblique.png") });
});

test("counts are refused with the export to make, and a slow map can be cancelled", async ({ page, site }) => {
  await visit(page, `${site}?example=coupon`);
  const counts = Array.from({ length: 40 }, (_, row) => Array.from({ length: 40 }, (_, at) => 300 + row * at).join());
  await openFiles(page, { name: "Fe K series.csv", text: counts.join("\n") });
  await expect(page.getByLabel("How the file is read")).toContainText(/counts.*export/is);
  await press(page, "Cancel");

  await page.evaluate(() => {
    const { arrayBuffer } = Blob.prototype;
    File.prototype.arrayBuffer = function () {
      return this.name.startsWith("Ni") ? new Promise(() => {}) : arrayBuffer.call(this);
    };
  });
  const files = couponMap(() => 0).map(({ name, text }) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) }));
  await page.locator(".top input[type=file]").setInputFiles(files);
  await expect(page.getByRole("dialog")).toContainText("Ni Wt%.csv, file 3 of 6");
  await press(page, "Cancel");
  await settled(page);
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.locator(".readings")).toContainText("None yet");
});

test("an .h5oina is read by a module that is fetched only then", async ({ page, site }) => {
  const fetched: string[] = [];
  page.context().on("request", (request) => fetched.push(request.url()));
  await visit(page, `${site}?example=coupon`);
  expect(fetched.filter((address) => address.includes("h5oina"))).toEqual([]);
  await openFiles(page, join(root, "tests/seeds/map/by-columns.h5oina"));
  await expect(page.getByLabel("Channels").getByRole("listitem").first()).toContainText("mean");
  await expect(page.getByLabel("Pixel size")).toHaveAttribute("aria-invalid", "false");
});
