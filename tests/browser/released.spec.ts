// What users stored with a release must open in every later one. The files in `tests/fixtures` never change.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, openFiles, press, root, settled, test, visit } from "./support.ts";

const overall = (page) => page.getByLabel("Overall verdict");

/** One typed reading, a file with two more, and a view at z = 12. */
async function expectPost(page) {
  await expect(page.locator("h1")).toHaveText("Frozen post");
  await expect(overall(page)).toContainText("1 of 3 readings fails");
  await expect(page.getByLabel("Point z")).toHaveValue("12");
}

/** The typed 4 % is within 2u of its limit of 5 %. Without the rule the wall would pass, and without the scope fail. */
async function expectWall(page, heading = {}) {
  await expect(overall(page).locator(".badge")).toContainText("undecided");
  await expect(
    page.getByText("Guarded acceptance · u = 1 % · only base, clad · own certificate for Inconel"),
  ).toBeVisible();
  await expect(page.getByLabel("Sources of readings").getByRole("listitem")).toHaveText([
    /synthetic.csvSN-9/,
    /Typed1/,
  ]);
  await press(page, "Report");
  for (const [label, value] of Object.entries({ "Report number": "R-17", Inspector: "Incoming QA", ...heading }))
    await expect(page.getByLabel(label, { exact: true })).toHaveValue(value);
  await press(page, "Close");
}

async function expectWallWithReadingSetAside(page) {
  await expectWall(page, { Lot: "L-4" });
  await expect(page.getByLabel("Name of the inspection")).toHaveValue("First article");
  await expect(page.getByText("Set aside: “On a pore”")).toBeVisible();
}

async function restoreStore(page, site, path) {
  await page.goto(`${site}third-party-notices.txt`);
  await page.evaluate(
    async (json) => {
      const revive = (key, value) => (key === "bytes" && Array.isArray(value) ? Uint8Array.from(value) : value);
      const { local, records } = JSON.parse(json, revive);
      Object.assign(localStorage, local);
      const opening = indexedDB.open("transect");
      opening.onupgradeneeded = () => {
        const store = opening.result.createObjectStore("records");
        for (const [key, record] of Object.entries(records)) store.put(record, key);
      };
      await new Promise((resolve) => opening.addEventListener("success", resolve));
    },
    readFileSync(path, "utf8"),
  );
}

for (const [version, expectWhole] of [
  ["version-1", expectPost],
  ["version-1-settings", expectWall],
  ["version-2", expectWallWithReadingSetAside],
]) {
  const fixture = (name) => join(root, "tests/fixtures", version, name);

  test(`a link of ${version} opens`, async ({ page, site }) => {
    await visit(page, site + new URL(readFileSync(fixture("link.txt"), "utf8")).hash);
    await expectWhole(page);
  });

  test(`a package of ${version} opens`, async ({ page, site }) => {
    await visit(page, site);
    await openFiles(page, fixture("package.transect"));
    await expectWhole(page);
  });

  test(`a browser's store of ${version} opens, and holds one inspection at the next visit`, async ({ page, site }) => {
    await restoreStore(page, site, fixture("browser-store.json"));
    await visit(page, site);
    await expectWhole(page);
    await page.reload();
    await settled(page);
    await expectWhole(page);
    await press(page, "Recent");
    await expect(page.getByRole("button", { name: "Delete the inspection" })).toHaveCount(1);
  });
}
