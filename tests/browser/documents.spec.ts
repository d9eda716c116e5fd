/** An inspection is one document, with one verdict wherever it is opened. The inputs are synthetic. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, openFiles, press, root, saved, settled, sharedLink, test, visit } from "./support.ts";

const input = (name) => join(root, "tests/cases/page", name);
const textOf = (name) => readFileSync(input(name), "utf8");
const overall = (page) => page.getByLabel("Overall verdict");
const verdict = (page) => overall(page).locator(".badge");
const brief = (page) => page.locator(".readings").getByText(/^(Simple|Guarded) acceptance/);
const useButton = (page) => page.getByRole("button", { name: /^Use \d+ reading/ });
const part = (page, serial) =>
  page.getByLabel("Verdict on each part").getByRole("button", { name: `Serial ${serial}` });

async function start(page, site, model) {
  await visit(page, site);
  await openFiles(page, input(model));
}

async function use(page, serial) {
  if (serial) await page.getByLabel("Serial number").fill(serial);
  await useButton(page).click();
  await settled(page);
}

async function add(page, name, serial) {
  await openFiles(page, input(name));
  await use(page, serial);
}

async function guard(page, uncertainty) {
  await press(page, "Settings");
  await page.getByLabel("Decision rule").selectOption("guarded");
  await page.getByLabel("Uncertainty u").fill(uncertainty);
  await done(page);
}

async function done(page) {
  await press(page, "Done");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await settled(page);
}

/** Its name, and its words without their markup. */
async function savedReport(page) {
  const { name, bytes } = await saved(page, () => press(page, "Save report"));
  const text = await page.evaluate(
    (html) => new DOMParser().parseFromString(html, "text/html").body.textContent,
    String(bytes),
  );
  return { name, text };
}

test("a supplier's link opens beside one's own inspection, and changes neither it nor the profile", async ({
  page,
  site,
}) => {
  await start(page, site, "wall.toml");
  await add(page, "partbad.csv", "MINE");
  await guard(page, "0.5");
  await press(page, "Settings");
  await page.getByLabel("Inspector").fill("Incoming QA");
  await press(page, "Keep as profile");
  await done(page);
  await expect(verdict(page)).toContainText("fail");

  const others = page.getByLabel("Other inspections").getByRole("listitem");
  for (let twice = 0; twice < 2; twice++) {
    await visit(page, site + textOf("supplier.link").trim());
    await expect(brief(page)).toHaveText("Simple acceptance · u = 0.2 % · only base, clad");
    await expect(page.getByLabel("Sources of readings").getByRole("listitem")).toHaveText([/part3.csv/]);
    await expect(others).toHaveText([/MINE.*fail/]);
  }

  await openFiles(page, input("part1.csv"));
  await expect(page.getByRole("dialog")).toContainText("which came by link, and is judged by its settings: Simple");
  await press(page, "Cancel");

  await press(page, "MINE");
  await expect(verdict(page)).toContainText("fail");
  await expect(brief(page)).toHaveText("Guarded acceptance · u = 0.5 %");
  await press(page, "Merge SUP-1");
  await expect(part(page, "MINE")).toContainText("fail");
  await expect(page.locator(".readings")).toContainText("Measured by Supplier QA1: part3.csv.");
  await press(page, "Undo the merge");
  await expect(overall(page)).toContainText("1 of 3 readings fails");

  await openFiles(page, input("graded.toml"));
  await expect(brief(page)).toHaveText("Guarded acceptance · u = 0.5 %");
  await press(page, "Settings");
  await expect(page.getByLabel("Inspector")).toHaveValue("Incoming QA");
});

test("two tabs agree on the rule, and turning the view in one does not undo it", async ({ page, context, site }) => {
  await start(page, site, "graded.toml");
  const other = await context.newPage();
  await visit(other, site);
  await add(other, "SN-004.csv");
  await expect(verdict(page)).toContainText("pass");
  await guard(page, "1.5");
  await expect(verdict(other)).toContainText("undecided");
  await press(other, "Front");
  await page.close();
  await other.reload();
  await expect(verdict(other)).toContainText("undecided");
  await expect(brief(other)).toContainText("Guarded acceptance · u = 1.5 %");
});

test("readings with no serial number are not credited to a named part", async ({ page, site }) => {
  await start(page, site, "wall.toml");
  await add(page, "part1.csv", "P1");
  await openFiles(page, input("part2.csv"));
  await expect(page.getByRole("dialog")).toContainText("count for none of the parts");
  await use(page);
  await expect(verdict(page)).toContainText("undecided");
  await expect(part(page, "P1")).toContainText("undecided");

  await part(page, "not given").click();
  await page.getByLabel("Serial number of these readings").fill("P1");
  await press(page, "Assign");
  await expect(verdict(page)).toContainText("pass");
});

test("a failing reading that is out of scope, or set aside, is never hidden", async ({ page, site }) => {
  await start(page, site, "wall.toml");
  await add(page, "partbad.csv");
  await press(page, "Settings");
  await page.getByLabel("transition", { exact: true }).uncheck();
  await done(page);
  await expect(overall(page)).toContainText("1 uncounted, of which 1 fails");
  await press(page, "Report");
  const { text } = await savedReport(page);
  expect(text).toContain("of which 1 fails");
  expect(text).not.toContain("Every reading passes");
  await press(page, "Close");
  await press(page, "Restore the earlier settings");
  await expect(verdict(page)).toContainText("fail");

  await press(page, "15, 3, 8.025");
  await page.getByLabel("Reason not to count it").fill("On a <scratch>");
  await press(page, "Set aside");
  await expect(verdict(page)).toContainText("undecided");
  await expect(page.locator(".section-view .marker.uncounted")).toHaveCount(1);
  await press(page, "Report");
  expect((await savedReport(page)).text).toContain("On a <scratch>");
  await press(page, "Close");
  await press(page, "Count it again");
  await expect(verdict(page)).toContainText("fail");
});

test("whoever is sent a model with a widened tolerance is told of the edit", async ({ page, site, browser }) => {
  await start(page, site, "graded.toml");
  const original = await page.locator(".fingerprint").innerText();
  await add(page, "SN-003.csv");
  await expect(verdict(page)).toContainText("fail");
  await press(page, "Edit");
  await press(page, "Text");
  await page.locator(".cm-content").fill(textOf("graded.toml").replace("IN625 = 0.12", "IN625 = 0.4"));
  await expect(verdict(page)).toContainText("pass");
  const link = await sharedLink(page);

  const other = await (await browser.newContext()).newPage();
  await visit(other, link);
  await other.reload();
  await expect(other.locator(".edited")).toHaveText(`Edited from ${original}`);
  await expect(other.locator(".readings")).toContainText("was saved with the verdict fail");
  await press(other, "Report");
  expect((await savedReport(other)).text).toContain(original);
  await press(other, "Close");
  await press(other, "Record the present verdict");
  await expect(other.getByText("was saved with the verdict")).toHaveCount(0);
  const passedOn = await sharedLink(other);
  await other.context().close();

  await visit(page, passedOn);
  await expect(page.locator(".edited")).toHaveText(`Edited from ${original}`);
  await expect(page.getByLabel("About this specification")).toContainText(
    `GW-2001 rev A is known in this browser with another fingerprint, ${original}`,
  );
});

test("a dialog with an invalid field does not close until it is corrected or discarded", async ({ page, site }) => {
  await start(page, site, "graded.toml");
  await guard(page, "1.5");
  const ways = [() => page.keyboard.press("Escape"), () => press(page, "Done"), () => press(page, "Close")];
  for (const [label, text] of [
    ["Certificate of IN625", "Ni bal, Cr 21, Tii 0.3"],
    ["Uncertainty u", "abc"],
    ["Uncertainty u", "30"],
  ]) {
    await press(page, "Settings");
    await page.getByLabel("Misfit").fill("3");
    const field = page.getByLabel(label);
    await field.fill(text);
    for (const close of ways) {
      await close();
      await expect(page.getByRole("dialog").getByRole("alert")).toContainText(label);
      await expect(field).toBeFocused();
      await expect(field).toHaveValue(text);
    }
    await press(page, "Discard and close");
    await settled(page);
    await expect(brief(page)).toHaveText("Guarded acceptance · u = 1.5 %");
  }
});

test("the same file under two serial numbers is questioned", async ({ page, site }) => {
  await start(page, site, "graded.toml");
  await add(page, "SN-002.csv", "2");
  await openFiles(page, input("SN-002.csv"));
  await page.getByLabel("Serial number").fill("3");
  await expect(page.getByRole("alert")).toContainText(
    "SN-002.csv (serial 3) is the same file as SN-002.csv (serial 2)",
  );
  await expect(useButton(page)).toBeDisabled();
  await page.getByLabel("Use it for both").check();
  await use(page);
  await expect(page.locator(".readings")).toContainText("One file cannot be of two parts");
});

test("five parts are placed once, and each is viewed and reported alone", async ({ page, site }) => {
  await start(page, site, "graded.toml");
  const serials = [1, 2, 3, 4, 5].map((number) => `SN-00${number}`);
  await openFiles(page, ...serials.map((serial) => input(`${serial}.csv`)));
  await page.getByLabel("Offset x").fill("2");
  for (const [index, serial] of serials.entries()) {
    const dialog = page.getByRole("dialog", { name: `Readings from ${serial}.csv` });
    if (index > 0) await expect(dialog).toContainText(`placed as ${serials[index - 1]}.csv was`);
    await expect(dialog.getByLabel("The first readings")).toContainText("17, 3, 1 mm");
    await use(page, serial);
  }
  await expect(verdict(page)).toContainText("fail");

  await part(page, "SN-002").click();
  await expect(overall(page)).toContainText("pass Serial SN-002 alone");
  await expect(page.locator(".section-view .marker.pass")).toHaveCount(19);
  await press(page, "Report");
  await page.getByLabel("Report number").fill("R-1");
  const good = await savedReport(page);
  expect(good.name).toBe("graded-wall-sn-002-report.html");
  expect(good.text).toContain("Every reading passes");
  expect(good.text).not.toContain("SN-003");
  await page.getByLabel("Report on").selectOption("Serial SN-003");
  await expect(page.getByRole("dialog")).toContainText("R-1 has been saved already, on Serial SN-002");
  expect((await savedReport(page)).text).toContain("above its upper limit");
});

test("a new revision offers to carry the inspection over, and Back and Recent return to the last", async ({
  page,
  site,
}) => {
  await start(page, site, "graded.toml");
  await add(page, "SN-003.csv", "3");
  await guard(page, "0.5");
  await openFiles(page, input("gradedB.toml"));
  await expect(page.getByRole("group", { name: "Carry over" })).toContainText("GW-2001 rev A");
  await press(page, "Carry over settings and readings");
  await expect(brief(page)).toContainText("Guarded acceptance · u = 0.5 %");
  await expect(verdict(page)).toContainText("fail");
  await page.getByLabel("Name of the inspection").fill("Against B");
  await page.keyboard.press("Enter");

  await expect(page.getByText("Exists only in this browser")).toBeVisible();
  await press(page, "Share");
  await saved(page, () => press(page, "Save package"));
  await press(page, "Close");
  await expect(page.getByText("Exists only in this browser")).toHaveCount(0);

  await page.goBack();
  await expect(page.locator(".identity")).toContainText("rev A");
  await expect(overall(page)).toContainText("of 19 readings fail");

  await press(page, "Recent");
  const revisionB = page.getByLabel("Stored in this browser").locator("tbody", { hasText: "rev B" });
  await expect(revisionB).toContainText(/Against B.*Carried over.*fail/);
  await expect(page.getByRole("dialog")).toContainText(/Transect uses [\d.]+ [kM]B/);
  await revisionB.getByRole("button", { name: "Delete the model" }).click();
  await expect(revisionB).toHaveCount(0);
  await press(page, "Restore Graded wall");
  await press(page, "Against B");
  await expect(page.locator(".identity")).toContainText("rev B");
  await expect(verdict(page)).toContainText("fail");
});

test("no setting of a link is dropped in silence", async ({ page, site }) => {
  await visit(page, site + textOf("missing-field.link").trim());
  await expect(page.locator(".readings")).toContainText("leave out “max_unlisted”");
  await expect(brief(page)).toHaveText("Guarded acceptance · u = 1 %");
  await expect(verdict(page)).toContainText("undecided");
  for (const [link, unknown] of [
    ["unknown-rule.link", "guarded-3u"],
    ["unknown-option.link", "registration"],
  ]) {
    await visit(page, site + textOf(link).trim());
    await expect(page.getByRole("alert")).toContainText(new RegExp(`made by a newer Transect.*${unknown}`));
    await expect(overall(page)).toHaveCount(0);
  }
});

test("elements that are typed at a point are fitted and judged", async ({ page, site }) => {
  await start(page, site, "graded.toml");
  await page.getByLabel("Point z").fill("10");
  await press(page, "Type elements");
  // The mean of the two alloys, as is nominal half way up.
  for (const [symbol, value] of Object.entries({ Fe: 35.7, Cr: 19.25, Ni: 37, Mo: 5.75, Mn: 0.5, Nb: 1.8 }))
    await page.getByLabel(`${symbol} wt%`).fill(String(value));
  const here = page.getByLabel("Verdict at the point");
  await expect(page.getByRole("listitem", { name: "IN625" })).toContainText("50.0 % by the fit");
  await page.getByLabel("Other elements").fill("Tii 0.3");
  await expect(here).toContainText("Tii");
  await page.getByLabel("Other elements").fill("");
  await press(page, "Add reading");
  await expect(page.getByRole("table", { name: "Readings", exact: true })).toContainText(/IN625 50.0 %.*pass/);
});
