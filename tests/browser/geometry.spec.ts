/** Meshes, CAD files and packages on the page. */

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { serve } from "../../tools/serve.ts";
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

const [MODEL, MESH] = ["bracket.toml", "bracket.stl"].map((name) => join(root, "models", name));

const fingerprint = (page) => page.locator(".top .fingerprint").textContent();
const side = (page) => page.getByLabel("Regions and materials");
const choose = (page, name, buffer) =>
  page.locator(".top input[type=file]").setInputFiles({ name, mimeType: "application/octet-stream", buffer });

async function savePackage(page) {
  await press(page, "Share");
  const { bytes } = await saved(page, () => press(page, "Save package"));
  await press(page, "Close");
  return bytes;
}

test("an STL file shows its assumed unit, which can be changed and is kept", async ({ page, site }) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await visit(page, site);
  await openFiles(page, MESH);
  await expect(side(page)).toContainText("This makes the part 33 × 24 × 33 mm");
  await page.getByLabel("Read as").selectOption("in");
  await expect(side(page)).toContainText("838.2 × 609.6 × 838.2 mm");
  await settled(page);
  await visit(page, site);
  await expect(page.getByLabel("Read as")).toHaveValue("in");
  expect(requests.filter((address) => address.includes("occt"))).toEqual([]);
});

test("a missing mesh is asked for by name, and a link and a package carry it", async ({ page, site, browser }) => {
  await visit(page, site);
  await page.locator(".top input[type=file]").setInputFiles(MODEL);
  await expect(page.getByRole("dialog")).toContainText("bracket.stl");
  await press(page, "Cancel");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.locator("h1")).toHaveText("Transition bar");

  await page.locator(".top input[type=file]").setInputFiles(MODEL);
  await page.locator("dialog input[type=file]").setInputFiles(MESH);
  await expect(page.locator("h1")).toHaveText("Graded mesh");
  const [expected, link, bytes] = [await fingerprint(page), await sharedLink(page), await savePackage(page)];
  expect(Buffer.from(unzipSync(bytes)["files/bracket.stl"]).equals(readFileSync(MESH))).toBe(true);

  const other = await browser.newPage();
  await visit(other, link);
  expect(await fingerprint(other)).toBe(expected);
  for (const open of [() => choose(other, "unnamed", bytes), () => openFiles(other, MESH, MODEL)]) {
    await openFiles(other, join(root, "models/bar.toml"));
    await open();
    await expect(other.locator(".top .fingerprint")).toHaveText(expected);
  }
  await other.close();
});

test("a long link is warned of, and a short one is confirmed and pinned", async ({ page, site }, { outputDir }) => {
  mkdirSync(outputDir, { recursive: true });
  const elsewhere = await serve(outputDir);
  let fetches = 0;
  elsewhere.server.prependListener("request", (_, response) => {
    fetches += 1;
    response.setHeader("Access-Control-Allow-Origin", "*");
  });
  await visit(page, site);
  const another = await savePackage(page);
  await openFiles(page, MODEL, MESH);
  const expected = await fingerprint(page);
  writeFileSync(join(outputDir, "a.transect"), await savePackage(page));

  await press(page, "Share");
  await expect(page.getByRole("dialog")).toContainText("Mail programs may cut a link of more than 8,000 characters");
  await page.getByLabel("give its address").fill(`${elsewhere.address}a.transect`);
  await settled(page);
  const link = await page.getByLabel("Short link", { exact: true }).inputValue();
  expect(link.length).toBeLessThan(150);
  await press(page, "Close");

  const follow = async (answer) => {
    await page.goto("about:blank");
    await page.goto(link);
    await press(page, answer);
    await settled(page);
  };
  await openFiles(page, join(root, "models/bar.toml"));
  await follow("Cancel");
  expect([fetches, await page.locator("h1").textContent()]).toEqual([0, "Transition bar"]);
  await follow("Fetch");
  await expect(page.locator(".top .fingerprint")).toHaveText(expected);
  writeFileSync(join(outputDir, "a.transect"), another);
  await follow("Fetch");
  await expect(page.getByRole("dialog")).toContainText("not the one that this link was made for");
  elsewhere.server.close();
});

test("the pieces and cells of a Boolean model are listed", async ({ page, site }) => {
  await visit(page, `${site}?example=crossed-cylinders`);
  await expect(side(page)).toContainText("1 connected piece");
  await expect(side(page).locator(".piece li", { hasText: "3 cells" })).toContainText("B");
});

test("a damaged STEP file is refused", async ({ page, site }) => {
  await visit(page, site);
  await choose(page, "cut.step", Buffer.from("ISO-10303-21;\nHEADER;\nFILE_DESC"));
  await expect(page.getByRole("dialog", { name: "Cannot open cut.step" })).toContainText("damaged", {
    timeout: 60_000,
  });
});

test("each STEP solid keeps its name and its colour, and is cut to its own accuracy", async ({ page, site }) => {
  test.setTimeout(300_000);
  // A pin of radius 5 and height 10 about z, beside a far larger plate.
  const styles = [
    "#901=COLOUR_RGB('',0.2,0.4,0.6)",
    "#902=FILL_AREA_STYLE_COLOUR('',#901)",
    "#903=FILL_AREA_STYLE('',(#902))",
    "#904=SURFACE_STYLE_FILL_AREA(#903)",
    "#905=SURFACE_SIDE_STYLE('',(#904))",
    "#906=SURFACE_STYLE_USAGE(.BOTH.,#905)",
    "#907=PRESENTATION_STYLE_ASSIGNMENT((#906))",
    "#908=STYLED_ITEM('',(#907),#37)",
    "#909=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#908),#135)",
  ];
  const text = readFileSync(join(root, "tests/cases/imports/pin_on_plate.step"), "latin1")
    .replace("BREP('',#38)", "BREP('Stift; \\X2\\00D8\\X0\\10',#38)")
    .replace("BREP('',#155)", "BREP('plate',#155)")
    .replace(/ENDSEC;\s*END-ISO/, `${styles.join(";\n")};\n$&`);
  await visit(page, site);
  await choose(page, "pin.step", Buffer.from(text));
  await expect(page.locator("h1")).toHaveText("pin", { timeout: 200_000 });
  await expect(side(page).locator(".region")).toContainText(["Stift; Ø10", "plate"]);

  const kept = Object.entries(unzipSync(await savePackage(page))).find(([name]) => name.endsWith(".3mf"));
  const [pin] = strFromU8(unzipSync(kept[1])["3D/3dmodel.model"]).split("</object>");
  expect(pin).toContain('displaycolor="#336699"');
  const vertices = [...pin.matchAll(/<vertex x="(.+?)" y="(.+?)"/g)].map(([, x, y]) => [Number(x), Number(y)]);
  const rim = vertices.filter(([x, y]) => Math.abs(Math.hypot(x, y) - 5) < 1e-6);
  const angles = rim.map(([x, y]) => Math.atan2(y, x)).sort((a, b) => a - b);
  const widest = Math.max(...angles.slice(1).map((angle, before) => angle - angles[before]));
  // The sag of the longest chord, against 0.03 % of the pin's size.
  expect(5 * (1 - Math.cos(widest / 2))).toBeLessThan(0.0003 * 10);
});

test("an Abaqus file opens together with the file that it includes", async ({ page, site }) => {
  const [deck, mesh] = ["include.inp", "included-mesh.inp"].map((name) => join(root, "tests/cases/imports", name));
  await visit(page, site);
  await openFiles(page, deck);
  await expect(page.getByRole("dialog", { name: "Cannot open include.inp" })).toContainText("included-mesh.inp");
  await press(page, "Close");
  await openFiles(page, mesh, deck);
  await expect(page.locator("h1")).toHaveText("include");
  await expect(side(page)).toContainText("1 connected piece");
});

test("every STEP sample gives its solids, bounds and volume, and keeps its faces", async ({ page, site }) => {
  test.setTimeout(600_000);
  const rows = readFileSync(publicSample("EXPECTED.tsv"), "utf8")
    .split("\n")
    .filter((row) => row.startsWith("step/"));
  expect(rows.length).toBeGreaterThan(0);
  await visit(page, site);
  for (const [file, , solids, , box, volume] of rows.map((row) => row.split("\t"))) {
    await openFiles(page, publicSample(file));
    await expect(page.locator("h1")).toHaveText(file.replace(/^step\/|\.\w+$/g, ""));
    await expect(side(page).locator(".region")).toHaveCount(Number(solids));
    // The pieces are counted some time after the model is shown.
    await settled(page);
    const shown = await side(page).locator(".piece summary .muted").allTextContents();
    const total = shown.reduce((sum, text) => sum + Number.parseFloat(text.replaceAll(",", "")), 0);
    expect(Math.abs(total / Number(volume) - 1), file).toBeLessThan(0.01);

    const kept = Object.entries(unzipSync(await savePackage(page))).find(([name]) => name.endsWith(".3mf"));
    const xml = strFromU8(unzipSync(kept[1])["3D/3dmodel.model"]);
    const expected = box.split(" ").map(Number);
    for (const [axis, name] of ["x", "y", "z"].entries()) {
      const all = [...xml.matchAll(new RegExp(` ${name}="([^"]+)"`, "g"))]
        .map((match) => Number(match[1]))
        .sort((a, b) => a - b);
      const error = Math.abs(all[0] - expected[axis]) + Math.abs(all.at(-1) - expected[axis + 3]);
      expect(error / (expected[axis + 3] - expected[axis]), file).toBeLessThan(0.001);
    }
    // A part that is used once has each of its faces written once.
    const faces = readFileSync(publicSample(file), "latin1").match(/ADVANCED_FACE/g).length;
    const sets = xml.match(/<t:triangleset /g).length;
    expect(solids === "18" ? sets > faces : sets === faces, `${file}: ${sets} of ${faces} faces`).toBe(true);
  }
});

test("the AMF cube shows its gradient, and the 3MF gyroid its channels", async ({ page, site }) => {
  const cube = publicSample("amf/Amf_Cube_Gradient.amf");
  const gyroid = publicSample("3mf/implicit_gyroid.3mf");
  await visit(page, site);
  const middleRow = async (height) => {
    const { width, height: rows, at } = await canvasOf(page, ".section-view");
    return Array.from({ length: width }, (_, column) => at(column, rows * height));
  };
  await openFiles(page, cube);
  const greys = (await middleRow(0.4)).filter((pixel) => pixel[3] === 255).map(([red]) => red);
  const [dark, middle, light] = [0.1, 0.5, 0.9].map((share) => greys[Math.floor(share * greys.length)]);
  expect([middle - dark > 40, light - middle > 40]).toEqual([true, true]);

  await openFiles(page, gyroid);
  const solid = (await middleRow(0.6)).map((pixel) => pixel[3] > 127);
  expect(solid.filter((isSolid, column) => isSolid && !solid[column - 1]).length).toBeGreaterThan(3);
});
