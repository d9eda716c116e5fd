import { join } from "node:path";
import { unzipSync } from "fflate";
import { canvasOf, expect, expectColor, openFiles, press, root, saved, settled, test, visit } from "./support.ts";

async function open(page, site, example) {
  await visit(page, site);
  await openFiles(page, join(root, "models", `${example}.toml`));
}

const choose = (page, label, value) => page.getByLabel(label, { exact: true }).selectOption(value);
const text = (bytes) => Buffer.from(bytes).toString("latin1");

/** The names of the files in the site's private storage. */
const leftovers = (page) =>
  page.evaluate(async () => {
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle("transect-exports");
    return Array.fromAsync(folder.keys());
  });

test("the dialog tells what will be written, and shows each layer", async ({ page, site }) => {
  await open(page, site, "heat-bar");
  await press(page, "Export");
  const dialog = page.getByRole("dialog");
  // 12 cm³ of each, at 2.7 and 3.9 g/cm³.
  await expect(dialog.getByRole("row", { name: "aluminium" })).toContainText(/12,000\s*32\.4/);
  await expect(dialog.getByRole("row", { name: "alumina" })).toContainText("46.8");

  await choose(page, "Printer", "j850");
  await expect(dialog).toContainText("741 layers of 1418 × 237 pixels");
  await page.getByLabel("Voxel z").fill("2");
  await expect(dialog).toContainText("at least 30 layers");
  await press(page, "+x");
  await expect(dialog).toContainText("30 layers of 473 × 237 pixels");
  await page.getByRole("slider", { name: "Layer" }).press("End");
  await press(page, "Layer below");
  await expect(dialog).toContainText("Layer 28, 56 to 58 mm");
  const shown = await dialog.getByRole("img").evaluate(async (image) => {
    await image.decode();
    const context = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.naturalWidth, image.naturalHeight);
    const count = (red) => data.filter((value, index) => index % 4 === 0 && value === red).length;
    return { alumina: count(0xd5) / (count(0xd5) + count(0x56)), shape: image.width / image.height };
  });
  expect(shown.alumina).toBeCloseTo(57 / 60, 2);
  expect(shown.shape).toBeCloseTo(1, 1);
});

test("every format can be saved", async ({ page, site }) => {
  await open(page, site, "heat-bar");
  await press(page, "Export");
  const marks = {
    svg: ["svg", 'data-body="aluminium 50 % + alumina 50 %"'],
    cli: ["cli", "$$HATCHES/"],
    blends: ["csv", "out of tolerance"],
    stl: ["stl", "Made by Transect"],
    "3mf": ["3mf", "3D/3dmodel.model"],
    "stl-bodies": ["zip", "mixtures.csv"],
    volumetric: ["3mf", "3D/3dmodel.model"],
    vrml: ["wrl", "#VRML V2.0 utf8"],
    vti: ["vti", 'Name="conductivity_min"'],
    abaqus: ["inp", "*CONDUCTIVITY"],
    "comsol-grid": ["txt", "%Data"],
    "comsol-spreadsheet": ["dat", "% x y z conductivity"],
  };
  for (const [format, [extension, mark]] of Object.entries(marks)) {
    await choose(page, "Format", format);
    if (format === "svg") await page.getByLabel("Resolution").fill("2");
    const { name, bytes } = await saved(page, () => press(page, `Export ${extension}`));
    expect(name.split(".").pop()).toBe(extension);
    expect(text(bytes).includes(mark), format).toBe(true);
  }
  await page.getByLabel("Resolution").fill("fine");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("The resolution must be");
  await expect(page.getByRole("button", { name: "Export dat" })).toBeDisabled();
  await choose(page, "Format", "blends");
  await expect(page.getByRole("button", { name: "Export csv" })).toBeEnabled();
});

test("a 3MF keeps the tolerance, or says what would, and gives each band's mixture", async ({ page, site }) => {
  await open(page, site, "coupon");
  await press(page, "Export");
  const dialog = page.getByRole("dialog");
  await choose(page, "Format", "3mf");
  await page.getByLabel("Resolution").fill("1");
  await expect(page.getByLabel("Gradient bands")).toHaveAttribute("placeholder", "11");
  await page.getByLabel("Gradient bands").fill("5");
  await expect(dialog).toContainText("36 % of the part is out of tolerance, by up to 7.5 points: 11 bands would do");
  await page.getByLabel("Gradient bands").fill("");
  await expect(dialog).not.toContainText("out of tolerance");

  await choose(page, "Slicer", "prusa");
  const { bytes } = await saved(page, () => press(page, "Export 3mf"));
  expect(text(unzipSync(bytes)["Metadata/Slic3r_PE_model.config"])).toContain('key="extruder" value="11"');
  await expect(dialog.getByRole("region", { name: "Mixtures" }).getByRole("row").nth(4)).toContainText(/70\.0\s*30\.0/);
  const marlin = await saved(page, () => press(page, "Marlin"));
  expect(text(marlin.bytes)).toContain("M163 S0 P0.7\nM163 S1 P0.3\nM164 S3\n");
});

test("a template, a bead and a canvas each reach the file", async ({ page, site }) => {
  await open(page, site, "coupon");
  await press(page, "Export");
  const dialog = page.getByRole("dialog");
  for (const axis of "xyz") await page.getByLabel(`Voxel ${axis}`).fill("1");
  await page.getByLabel("Canvas width").fill("64");
  await page.getByLabel("Canvas height").fill("4");
  await expect(dialog.getByRole("alert")).toContainText("does not fit a canvas of 64 × 4");
  await page.getByLabel("Canvas height").fill("36");
  await page.getByLabel("File prefix").fill("");
  await expect(dialog).toContainText("40 layers of 64 × 36 pixels");
  expect(Object.keys(unzipSync((await saved(page, () => press(page, "Export zip"))).bytes))).toContain("0039.png");

  await choose(page, "Format", "template");
  await page.getByLabel("Layer height").fill("2");
  await page.getByLabel("Template", { exact: true }).fill("Z{top} R{feed.IN626}");
  await expect(dialog.getByRole("alert")).toContainText("did you mean “feed.IN625”");
  await page.getByLabel("Template", { exact: true }).fill("Z{top} R{feed.IN625 * 12:1}");
  await expect(dialog.locator(".layer-text")).toContainText("Z22 R6.7");
  expect(text((await saved(page, () => press(page, "Export txt"))).bytes)).toMatch(/^Z2 R0\.0\n.*Z40 R12\.0\n$/s);

  await choose(page, "Format", "cli");
  await page.getByLabel("Bead width").fill("1");
  await page.getByLabel("Outer boundary too").uncheck();
  const paths = text((await saved(page, () => press(page, "Export cli"))).bytes);
  expect(paths).toContain(",19.5,9.5,");
  expect(paths).not.toContain("outer boundary");
});

test("a dual-scale model keeps its hexahedra", async ({ page, site }) => {
  await open(page, site, "connecting-rod");
  await press(page, "Export");
  await choose(page, "Format", "vtu");
  await expect(page.getByRole("dialog")).toContainText("keeps its own 168 hexahedra");
  expect(text((await saved(page, () => press(page, "Export vtu"))).bytes)).toContain('NumberOfCells="168"');
});

test("a large export goes by way of the disk, and a cancelled one leaves nothing there", async ({ page, site }) => {
  await open(page, site, "heat-bar");
  await press(page, "Export");
  for (const axis of "xyz") await page.getByLabel(`Voxel ${axis}`).fill("0.03");
  // Slow enough to be caught while it runs.
  await choose(page, "Dithering", "diffusion");
  await press(page, "Export zip");
  await expect.poll(() => page.getByRole("progressbar").evaluate((bar) => bar.value)).toBeGreaterThan(0);
  expect(await leftovers(page)).not.toEqual([]);
  await press(page, "Cancel");
  await expect(page.getByRole("dialog")).toContainText("Nothing was saved");
  expect(await leftovers(page)).toEqual([]);

  for (const axis of "xyz") await page.getByLabel(`Voxel ${axis}`).fill("0.05");
  await choose(page, "Dithering", "blue-noise");
  const { bytes } = await saved(page, () => press(page, "Export zip"));
  expect(Object.keys(unzipSync(bytes))).toHaveLength(401);
  expect(await leftovers(page)).toHaveLength(1);
  await visit(page, site);
  await press(page, "Export");
  await expect.poll(() => leftovers(page)).toEqual([]);
});

test("a property is shown on the section, with its worst cases", async ({ page, site }) => {
  await open(page, site, "heat-bar");
  await choose(page, "Show", { label: "conductivity" });
  await choose(page, "Mixing rule", "reuss");
  await settled(page);
  const section = page.locator(".section-view");
  await expect(section).toContainText("nominal conductivity, W/(m·K)");
  await choose(page, "Mixing rule", "voigt");
  await section.locator(".figure").hover();
  // Half of each; then 55 % alumina with 2 % void, and 45 % alumina with none.
  await expect(section.locator(".read-out")).toContainText("91 W/(m·K) (81.5 to 97.4)");

  await choose(page, "Case", "lowest");
  await settled(page);
  const { width, height, at } = await canvasOf(page, ".section-view");
  // 81.5 on a bar from 0 to 175 is just short of the middle of viridis.
  expectColor(at(width / 2, height / 2), [36, 137, 141], 4);
  await page.reload();
  await settled(page);
  await expect(page.getByLabel("Case", { exact: true })).toHaveValue("lowest");
});
