import { PNG } from "pngjs";
import { canvasOf, expect, openFiles, press, saved, settled, sharedLink, test, visit } from "./support.ts";

const MODEL = {
  name: "block.toml",
  text: `format = 1
materials.A = { density = 8, elements = { Fe = 100 } }
materials.B = { density = 8, elements = { Ni = 100 } }
[regions.body]
shape = "box([0, 0, 0], [4, 4, 4])"
fractions = { A = 0.5, B = 0.5 }
tolerance = { A = 0.2 }
max_void = 0.02`,
};
const SIDE = 40;

const binary = (name, ...parts) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.concat(parts.map((part) => Buffer.from(part))),
});

/** Synthetic grey levels, with a cube of 10³ voxels of pore about voxel 30, 10, 20. */
function voxels() {
  return Uint8Array.from({ length: SIDE ** 3 }, (_, index) => {
    const place = [index % SIDE, Math.floor(index / SIDE) % SIDE, Math.floor(index / SIDE ** 2)];
    const isPore = [30, 10, 20].every((middle, axis) => Math.abs(place[axis] + 0.5 - middle) < 5);
    return (isPore ? 40 : 180) + ((index * 7) % 23);
  });
}

const HEADER = `NRRD0004\ntype: uint8\ndimension: 3\nsizes: 40 40 40\nencoding: raw\n`;
const verdict = (page) => page.getByRole("status", { name: "Overall verdict" });

async function fill(page, label, text) {
  await page.getByRole("textbox", { name: label, exact: true }).fill(text);
  await settled(page);
}

test("a CT volume is thresholded, placed, judged, reported and linked", async ({ page, site, browser }) => {
  await visit(page, site);
  await openFiles(page, MODEL, binary("ct.nhdr", `${HEADER}data file: ct.vol\n`), binary("ct.vol", voxels()));
  await expect(page.getByRole("dialog", { name: "Porosity from ct.nhdr" })).toContainText("40 × 40 × 40 voxels");
  await expect(page.getByRole("button", { name: "Place it" })).toBeDisabled();

  // The histogram runs from 40 to 203.
  await page.getByLabel("Threshold on the histogram").click();
  expect(Math.abs((await page.getByLabel("Threshold", { exact: true }).inputValue()) - 121.5)).toBeLessThan(3);
  await fill(page, "Threshold", "100");
  const slice = await canvasOf(page, "dialog");
  const isTinted = ([red, , blue]) => red > blue + 100;
  expect([slice.at(30, 30), slice.at(30, 10)].map(isTinted)).toEqual([true, false]);

  await press(page, "Place it");
  await expect(page.getByLabel("How the file is read")).toContainText("does not say how large its voxels are");
  await fill(page, "Voxel size", "0.1");
  await fill(page, "Cell size", "2");
  await press(page, "Use 8 cells");
  await expect(verdict(page)).toContainText("2 of 8 cells fail");
  const pores = page.getByRole("table", { name: "The largest pores" }).locator("tbody td");
  await expect(pores).toHaveText(["3, 1, 2", "1", "1.24"]);

  await press(page, "Report");
  const report = await saved(page, () => press(page, "Save report"));
  expect(report.bytes.toString()).toContain("Values below 100 are void");
  await page.keyboard.press("Escape");

  const link = await sharedLink(page);
  const other = await browser.newPage();
  await visit(other, link);
  await expect(verdict(other)).toContainText("2 of 8 cells fail");
  await expect(other.locator(".pores")).toContainText("1000 of 64000 voxels");
  await other.close();
});

test("numbered slices complete the element readings that came with them", async ({ page, site }) => {
  const slice = (number) => {
    const image = new PNG({ width: 8, height: 8 });
    image.data.fill(255);
    if (number === 3) image.data.fill(0, 4 * 27, 4 * 27 + 3);
    return binary(`slice${number + 5}.png`, PNG.sync.write(image));
  };
  await visit(page, site);
  const spots = { name: "spots.csv", text: "x,y,z,Fe wt%,Ni wt%\n1,1,1,50,50\n" };
  await openFiles(page, MODEL, spots, ...Array.from({ length: 8 }, (_, number) => slice(number)));
  await expect(page.getByRole("dialog", { name: "slice5.png to slice12.png" })).toContainText("segmented already");
  await press(page, "Place it");
  await fill(page, "Voxel size", "0.5");
  await fill(page, "Cell size", "2");
  await page.getByLabel("Judge it for void only").check();
  await settled(page);
  await press(page, "Use 8 cells");
  await press(page, "Use 1 reading");
  await expect(verdict(page)).toContainText("Every reading passes");
  await expect(page.locator(".pores")).toContainText("1 of 512 voxels");
});

test("a scan that is cancelled or cannot be read leaves nothing behind", async ({ page, site }) => {
  await visit(page, site);
  await openFiles(page, MODEL, binary("short.nrrd", `${HEADER}\n`, voxels().subarray(1)));
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("cut short");
  await press(page, "Cancel");

  // The engine's first step is held back, so that Cancel comes while the scan is being read.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (...message) {
      if (!JSON.stringify(message[0]).includes("continueScan")) return post.apply(this, message);
      Worker.prototype.postMessage = post;
      window.release = () => post.apply(this, message);
    };
  });
  const whole = binary("whole.nrrd", `${HEADER}\n`, voxels());
  await page.locator(".top input[type=file]").setInputFiles(whole);
  await expect(page.getByRole("progressbar", { name: "Reading the scan" })).toBeVisible();
  await page.waitForFunction(() => window.release);
  await press(page, "Cancel");
  await page.evaluate(() => window.release());
  await settled(page);
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.getByRole("list", { name: "Sources of readings" })).toHaveCount(0);

  await openFiles(page, whole);
  await expect(page.getByRole("img", { name: "Histogram" })).toBeVisible();
});
