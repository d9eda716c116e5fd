// What users stored with a release must open in every later one. The files in `tests/fixtures` never change.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, openFiles, root, test, visit } from "./support.ts";

const fixture = (name) => join(root, "tests/fixtures/version-1", name);

/** Each holds one typed reading, a file with two more, and a view at z = 12. */
async function expectWhole(page) {
  await expect(page.locator("h1")).toHaveText("Frozen post");
  await expect(page.getByLabel("Overall verdict")).toContainText("1 of 3 readings fails");
  await expect(page.getByLabel("Point z")).toHaveValue("12");
}

test("a link of version 1 opens", async ({ page, site }) => {
  await visit(page, site + new URL(readFileSync(fixture("link.txt"), "utf8")).hash);
  await expectWhole(page);
});

test("a package of version 1 opens", async ({ page, site }) => {
  await visit(page, site);
  await openFiles(page, fixture("package.transect"));
  await expectWhole(page);
});

test("a browser's store of version 1 opens", async ({ page, site }) => {
  await page.goto(`${site}third-party-notices.txt`);
  await page.evaluate(
    async (json) => {
      const { local, records } = JSON.parse(json, (key, value) => (key === "bytes" ? Uint8Array.from(value) : value));
      Object.assign(localStorage, local);
      const opening = indexedDB.open("transect");
      opening.onupgradeneeded = () => {
        const store = opening.result.createObjectStore("records");
        for (const [key, record] of Object.entries(records)) store.put(record, key);
      };
      await new Promise((resolve) => opening.addEventListener("success", resolve));
    },
    readFileSync(fixture("browser-store.json"), "utf8"),
  );
  await visit(page, site);
  await expectWhole(page);
});
