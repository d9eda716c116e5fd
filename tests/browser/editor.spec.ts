import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  canvasOf,
  expect,
  openFiles,
  press,
  publicSample,
  root,
  saved,
  settled,
  sharedLink,
  test,
  visit,
} from "./support.ts";

const BAR = readFileSync(join(root, "models/bar.toml"), "utf8");
const fingerprintOf = (text) => createHash("sha256").update(text).digest("hex").slice(0, 8);
const field = (page, label) => page.getByLabel(label, { exact: true });

/** A block of 40 × 20 × 10 from the origin. */
function blockStl() {
  const corner = (bits) => `vertex ${bits & 1 ? 40 : 0} ${bits & 2 ? 20 : 0} ${bits & 4 ? 10 : 0}`;
  const facet = (...corners) =>
    `facet normal 0 0 0\nouter loop\n${corners.map(corner).join("\n")}\nendloop\nendfacet\n`;
  const sides = ["0462", "1375", "0154", "2673", "0231", "4576"].map((side) => [...side].map(Number));
  return `solid block\n${sides.map(([a, b, c, d]) => facet(a, b, c) + facet(a, c, d)).join("")}endsolid block\n`;
}

async function drop(page, name, text) {
  await page.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
    },
    [name, text],
  );
  await expect(page.locator("h1")).toHaveText(name.split(".")[0]);
  await settled(page);
}

async function edit(page) {
  await press(page, "Edit");
  await field(page, "View of the model").waitFor();
}

/** Clicks the middle of a standard view. */
async function pickFace(page, list, view) {
  const faces = field(page, list);
  await faces.getByRole("button", { name: "Pick in 3D" }).click();
  await press(page, view);
  await page.locator(".solid-view .figure").click();
  await expect(faces.locator(".chip")).toHaveCount(1);
  await press(page, "Done");
  await settled(page);
}

async function expectAt(page, point, material, words) {
  for (const [axis, value] of point.entries()) await field(page, `Point ${"xyz"[axis]}`).fill(String(value));
  await expect(page.locator(".inspector").getByLabel(material, { exact: true })).toContainText(words);
}

test("a dropped STL is graded between two picked faces, toleranced and shared", async ({ page, site, browser }) => {
  await visit(page, site);
  await drop(page, "block.stl", blockStl());
  await edit(page);
  await field(page, "Fill").selectOption("Graded between faces");
  await pickFace(page, "From faces", "Top");
  await pickFace(page, "To faces", "Side");
  await expect(page.locator(".highlight .patches[d^='M']")).toHaveCount(2);
  await field(page, "Add a tolerance").selectOption("material2");
  await field(page, "Tolerance of material2").fill("8 %");
  await settled(page);
  await expect(page.locator(".edited")).toBeVisible();
  const link = await sharedLink(page);

  const other = await (await browser.newContext()).newPage();
  await visit(other, link);
  await expect(other.locator(".fingerprint")).toHaveText(await page.locator(".fingerprint").innerText());
  await expect(other.locator(".edited")).toContainText("Edited from");
  await page.reload();
  await settled(page);
  for (const each of [other, page]) {
    // 2 from the top and 6 from the end.
    await expectAt(each, [34, 5, 8], "material2", "Zone 21.0 to 29.0 %");
    await expectAt(each, [40, 5, 3], "material2", "Nominal 100.0 %");
    await expectAt(each, [7, 5, 10], "material2", "Nominal 0.0 %");
  }
  await other.context().close();
});

test("a STEP file's own faces are picked, and come back from a package", async ({ page, site }) => {
  const path = publicSample("step/nist_ctc_01_asme1_rd.stp");
  await visit(page, site);
  await openFiles(page, path);
  await expect(page.locator("h1")).toHaveText("nist_ctc_01_asme1_rd");
  await edit(page);
  await field(page, "Fill").selectOption("Graded between faces");
  await pickFace(page, "From faces", "Top");
  await pickFace(page, "To faces", "Side");
  await field(page, "Add a tolerance").selectOption({ index: 2 });
  await settled(page);
  const fingerprint = await page.locator(".fingerprint").innerText();
  const { name, bytes } = await saved(page, () => press(page, "Save"));

  await page.locator(".top input[type=file]").setInputFiles({ name, mimeType: "application/zip", buffer: bytes });
  // The package has been opened once the edits can no longer be undone.
  await expect(page.getByRole("button", { name: "Undo" })).toBeDisabled();
  await expect(page.locator(".edited")).toContainText("Edited from");
  await expect(page.locator(".fingerprint")).toHaveText(fingerprint);
  for (const [list, nominal] of [
    ["From faces", "0.0"],
    ["To faces", "100.0"],
  ]) {
    const point = (await field(page, list).locator(".chip").innerText()).match(/-?[\d.]+/g);
    await expectAt(page, point, "material2", `Nominal ${nominal} %`);
  }
});

test("forms and text are one file, with one history, and the editor is fetched on demand", async ({ page, site }) => {
  const fetched = [];
  page.on("request", (request) => fetched.push(request.url()));
  await visit(page, site);
  expect(fetched.filter((address) => /Editor/.test(address))).toEqual([]);
  await edit(page);
  expect(fetched.filter((address) => /Editor/.test(address))).not.toEqual([]);

  await page.locator("summary", { hasText: "VR2" }).click();
  await field(page, "Tolerance of MAT1").fill("0.3");
  const narrowed = BAR.replace("MAT1 = 0.5", "MAT1 = 0.3");
  await expect(page.locator(".fingerprint")).toHaveText(fingerprintOf(narrowed));
  await expect(page.locator(".edited")).toContainText(fingerprintOf(BAR));
  expect((await saved(page, () => press(page, "Save"))).bytes.toString()).toBe(narrowed);

  await field(page, "Measured MAT1").fill("50");
  await press(page, "Add reading");
  await press(page, "Report");
  const report = await saved(page, () => press(page, "Save report"));
  expect(report.bytes.toString()).toContain(`no longer the specification that was received, ${fingerprintOf(BAR)}`);
  await press(page, "Close");

  await press(page, "Text");
  await expect(field(page, "Model text")).toContainText("MAT1 = 0.3");
  await field(page, "Model text").press("Control+z");
  await expect(page.locator(".fingerprint")).toHaveText(fingerprintOf(BAR));
  await expect(page.locator(".edited")).toHaveCount(0);
  await press(page, "Redo");
  await expect(page.locator(".fingerprint")).toHaveText(fingerprintOf(narrowed));
  await press(page, "Revert");
  await expect(page.locator(".fingerprint")).toHaveText(fingerprintOf(BAR));
});

test("broken text keeps a stale picture, gives no verdict, and survives a closed tab", async ({
  page,
  site,
  context,
}) => {
  await visit(page, site);
  await field(page, "Point z").fill("5");
  await field(page, "Measured MAT1").fill("100");
  await press(page, "Add reading");
  await edit(page);
  await press(page, "Text");
  await settled(page);
  const before = await canvasOf(page, ".section-view");
  const verdicts = ".inspector .badge, .marker";
  await expect(page.locator(verdicts)).not.toHaveCount(0);

  await field(page, "Model text").press("Control+End");
  await page.keyboard.type("prof");
  await page.getByRole("option", { name: "profile" }).click();
  await page.keyboard.type(' = "widht');
  await expect(field(page, "Problems")).toContainText("widht");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("widht");
  await expect(page.locator("main")).toHaveClass(/stale/);
  await expect(page.locator(verdicts)).toHaveCount(0);
  await expect(page.getByRole("button", { name: "Share" })).toBeDisabled();
  expect((await canvasOf(page, ".section-view")).data.equals(before.data)).toBe(true);

  await page.close();
  const again = await context.newPage();
  await visit(again, site);
  await expect(field(again, "Problems")).toContainText("widht");
  await expect(again.locator(verdicts)).toHaveCount(0);

  // What is opened on purpose is shown as it was received.
  await openFiles(again, join(root, "models/bar.toml"));
  await expect(again.locator(".edited")).toHaveCount(0);
  await expect(again.locator(verdicts)).not.toHaveCount(0);
  await press(again, "Restore edits");
  await expect(field(again, "Problems")).toContainText("widht");
});

test("every kind of fill makes a valid model, and the curve sets the gradient", async ({ page, site }) => {
  await visit(page, site);
  const text = `format = 1\n[materials.A]\n[regions.r]\nshape = "box([0, 0, 0], [40, 20, 16])"\nmaterial = "A"\n`;
  await openFiles(page, { name: "block.toml", text });
  await expect(page.locator(".fingerprint")).toHaveText(fingerprintOf(text));
  await edit(page);
  await field(page, "Fill").selectOption("Graded along an axis");
  await expectAt(page, [8, 10, 3], "material2", "Nominal 20.0 %");
  await field(page, "Gain slider").fill("0.75");
  await expectAt(page, [8, 10, 3], "material2", "Nominal 8.0 %");
  await page.getByLabel("Curve.").press("ArrowDown");
  await expect(field(page, "Bias")).toHaveValue("0.85");
  await field(page, "Bias").fill("");
  await field(page, "Gain").fill("");
  await field(page, "Fill").selectOption("Graded radially");
  await expectAt(page, [8, 10, 3], "material2", "Nominal 60.0 %");
  await field(page, "Fill").selectOption("Stepped by layer");
  await expectAt(page, [8, 10, 3.9], "material2", "Nominal 18.8 %");

  await field(page, "Fill").selectOption("Graded from faces and blobs");
  await field(page, "Faces").getByLabel("Add").selectOption("bottom");
  await field(page, "Depth").fill("10");
  await expectAt(page, [8, 10, 3], "material2", "Nominal 70.0 %");
  await press(page, "Add blob");
  await expectAt(page, [20, 10, 11], "material2", "Nominal 100.0 %");
  const mesh = { name: "core.stl", mimeType: "model/stl", buffer: Buffer.from(blockStl()) };
  await field(page, "Blob blob1").locator("input[type=file]").setInputFiles(mesh);
  await expectAt(page, [20, 10, 11], "material2", "Nominal 0.0 %");
  await page.reload();
  // Until the edits are back, the point belongs to the model as it was received.
  await expect(page.locator(".edited")).toBeVisible();
  await settled(page);
  // The surface gives 0.2 here, and trims the blob's 2 / 4.8 by as much.
  await expectAt(page, [20, 10, 8], "material2", "Nominal 53.3 %");
  await press(page, "Remove blob blob1");

  await page.locator("summary", { hasText: "material2" }).click();
  await field(page, "Name of the material").fill("Inconel 625");
  await field(page, "Name of the material").press("Enter");
  await expectAt(page, [8, 10, 3], "Inconel 625", "Nominal 70.0 %");
  await press(page, "Add region");
  await expectAt(page, [20, 10, 0.5], "Inconel 625", "Nominal 100.0 %");
  await expect(field(page, "Problems")).toBeEmpty();
});

test("a feature is highlighted from the tree, and an edit reaches its clients", async ({ page, site }) => {
  await visit(page, `${site}?example=cells`);
  await field(page, "Feature tree").getByRole("button", { name: "left_taper loft" }).click();
  await expect(page.locator(".highlight .wires")).toHaveAttribute("d", /^M/);
  await expectAt(page, [-14.001, 0, 40], "alumina", "Nominal 60.0 %");

  await edit(page);
  await press(page, "Children of left_taper");
  await page.getByRole("button", { name: "left_seat area" }).click();
  await field(page, "Feature left_seat").getByLabel("Material", { exact: true }).selectOption("aluminium");
  await expectAt(page, [-13.9999, 0, 40], "aluminium", "Nominal 100.0 %");
});

test("lines that are pasted into the text are not taken for readings", async ({ page, site }) => {
  await visit(page, site);
  await openFiles(page, { name: "bar.toml", text: BAR.replaceAll("\n", "\r\n") });
  await edit(page);
  await press(page, "Text");
  await expect(page.locator(".edited")).toHaveCount(0);
  await field(page, "Model text").press("Control+End");
  const added = "[materials.MAT3]\ndensity = 8\n";
  await field(page, "Model text").evaluate((text, added) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", added);
    text.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, composed: true }));
  }, added);
  await expect(page.locator(".fingerprint")).toHaveText(fingerprintOf(BAR + added));
  await settled(page);
  await expect(page.getByRole("dialog")).toHaveCount(0);
});
