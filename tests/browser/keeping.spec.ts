/** Readings are neither lost nor doubled, and a verdict is always on what the page shows. */

import { join } from "node:path";
import { expect, inEngine, openFiles, press, root, settled, sharedLink, test, visit } from "./support.ts";

const overall = (page) => page.getByLabel("Overall verdict");
const openModel = (page, name) => openFiles(page, join(root, "models", `${name}.toml`));
const table = (name, z) => ({ name, text: `x,y,z,MAT1,MAT2\n25,10,${z},0.6,0.4\n` });

/** At the bar's first point, where MAT2 may be 20.8 to 45.8 %. */
async function addReading(page, percent) {
  await page.getByLabel("Measured MAT1").fill(String(100 - percent));
  await page.getByLabel("Measured MAT2").fill(String(percent));
  await press(page, "Add reading");
  await settled(page);
}

test("a store that is full still gives its readings, and the tab keeps the new ones", async ({ page, site }) => {
  await visit(page, site);
  await addReading(page, 50);
  await page.addInitScript(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("the disk is full", "QuotaExceededError");
    };
  });
  await visit(page, `${site}?example=bar`);
  await expect(page.getByText("not keeping your readings")).toBeVisible();
  await addReading(page, 40);
  await expect(overall(page)).toContainText("1 of 2 readings fails");
  await openModel(page, "coupon");
  await openModel(page, "bar");
  await expect(overall(page)).toContainText("1 of 2 readings fails");
});

test("one's own link does not double the readings", async ({ page, site }) => {
  await visit(page, `${site}?example=coupon`);
  await press(page, "Try a synthetic EDS line scan");
  await page.getByLabel("Positions are").selectOption("line");
  await page.getByLabel("Serial number").fill("7");
  await page.getByLabel("Serial number").fill("");
  await press(page, "Use 10 readings");
  await page.getByRole("heading", { name: "Point" }).click();
  await page.getByLabel("Measured SS304L").fill("50");
  await page.getByLabel("Measured IN625").fill("50");
  await press(page, "Add reading");
  await expect(overall(page)).toContainText("1 of 11 readings fails");
  await visit(page, await sharedLink(page));
  await expect(page.getByLabel("Sources of readings").getByRole("listitem")).toHaveText([/10×/, /Typed1×/]);
});

test("every removal can be undone, also after a look at another tool", async ({ page, site }) => {
  await visit(page, site);
  for (const percent of [50, 40]) await addReading(page, percent);
  await press(page, "Remove reading 1");
  await expect(overall(page)).toContainText("pass");
  await press(page, "Remove the typed readings");
  await press(page, "What if");
  await press(page, "Inspect");
  for (const verdict of ["pass", "1 of 2 readings fails"]) {
    await press(page, "Restore 1 reading");
    await expect(overall(page)).toContainText(verdict);
  }
});

test("Escape skips one file of several, and a dismissed chooser leaves its dialog open", async ({ page, site }) => {
  await visit(page, site);
  await openFiles(page, table("first.csv", 15), table("second.csv", 16));
  await expect(page.getByRole("dialog")).toContainText("1 more file to come");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("dialog", { name: "Readings from second.csv" })).toContainText("25, 10, 16");
  await press(page, "Use 1 reading");

  await press(page, "Import");
  await page.locator("dialog input[type=file]").first().dispatchEvent("cancel", { bubbles: true });
  await expect(page.getByRole("dialog", { name: "Import readings" })).toBeVisible();
});

test("another model ends the dialogs and the picking that were about the last", async ({ page, site }) => {
  await visit(page, site);
  await openFiles(page, table("scan.csv", 15));
  await page.getByLabel("Positions are").selectOption("picked");
  await press(page, "Pick on the part");
  await press(page, "Export");
  await openModel(page, "coupon");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.getByText("Select the point of")).toHaveCount(0);
});

test("while the engine is busy, nothing that was judged before a change is on show", async ({ page, site }) => {
  await visit(page, site);
  await addReading(page, 45);
  await expect(page.locator(".marker.pass")).toHaveCount(4);
  await inEngine(page, ({ Session }) => {
    Session.prototype.probe = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  });
  await page.getByLabel("Measured MAT2").fill("40");
  await expect(page.getByText("MAT1 may be")).toBeHidden();
  await press(page, "Settings");
  await page.getByLabel("Decision rule").selectOption("guarded");
  await expect(page.locator(".marker.pass, .badge.pass")).toHaveCount(0);
});

test("the report's serial number can be typed afresh", async ({ page, site }) => {
  await visit(page, site);
  await addReading(page, 40);
  await press(page, "Report");
  const serial = page.getByLabel("Serial number");
  await serial.fill("7");
  await expect(page.getByRole("button", { name: "Save report" })).toBeEnabled();
  await serial.press("Backspace");
  await settled(page);
  await expect(serial).toBeFocused();
});

test("a link's readings are not doubled once they have been given a serial number", async ({ page, site }) => {
  await visit(page, site);
  await addReading(page, 50);
  await openFiles(page, table("scan.csv", 15));
  await press(page, "Use 1 reading");
  const link = await sharedLink(page);
  await press(page, "Report");
  await page.getByLabel("Serial number").fill("7");
  await expect(page.getByRole("button", { name: "Save report" })).toBeEnabled();
  await page.goto("about:blank");
  await visit(page, link);
  await expect(overall(page)).toContainText("1 of 2 readings fails");
});
