import { appendFileSync, cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { addServiceWorker } from "../../tools/offline-site.ts";
import { serve } from "../../tools/serve.ts";
import { expect, press, root, saved, settled, sharedLink, test, visit } from "./support.ts";

test.use({ serviceWorkers: "allow" });

/** A copy of the site in a sub-folder of a server that sets no headers. */
async function plainHost() {
  const folder = mkdtempSync(join(tmpdir(), "transect-host-"));
  const copy = join(folder, "tools/transect");
  cpSync(join(root, "dist"), copy, { recursive: true });
  const { address, server } = await serve(folder, { isolated: false });
  const stop = () => {
    server.close().closeAllConnections();
    rmSync(folder, { recursive: true, force: true });
  };
  return { address: `${address}tools/transect/`, copy, stop };
}

const stored = (page) => page.locator("html[data-offline-ready]").waitFor({ timeout: 120_000 });
const build = (page) => page.locator("meta[name=transect-build]").getAttribute("content");

async function addReading(page) {
  await page.getByLabel("Point z").fill("15");
  await page.getByLabel("Measured MAT2").fill("41.25");
  await press(page, "Add reading");
  await expectReading(page);
}

const expectReading = (page) => expect(page.getByRole("row").filter({ hasText: /41\.[23]/ })).toHaveCount(1);

async function expectThreads(page) {
  const cores = await page.evaluate(() => Math.min(navigator.hardwareConcurrency, 16));
  await expect(page.locator(".threads")).toHaveText(new RegExp(`^${cores} threads?$`));
}

test("a plain server gives threads, and after one visit no server is needed", async ({ page }) => {
  const host = await plainHost();
  await page.goto(`${host.address}?example=bar`, { waitUntil: "commit" });
  await stored(page);
  await expectThreads(page);
  await addReading(page);

  host.stop();
  await page.reload();
  await settled(page);
  await expectThreads(page);
  await expectReading(page);
  await visit(page, `${host.address}?example=three-materials`);
  await expect(page.locator("h1")).toContainText(/three/i);
  // The part of the engine that writes files has not been needed before.
  await press(page, "Export");
  expect((await saved(page, () => press(page, "Export zip"))).bytes.length).toBeGreaterThan(1000);
});

test("a new version is announced, and keeps the readings", async ({ page }) => {
  const host = await plainHost();
  await page.goto(host.address, { waitUntil: "commit" });
  await stored(page);
  await addReading(page);
  const before = await build(page);

  appendFileSync(join(host.copy, "index.html"), "<!-- changed -->");
  await addServiceWorker(host.copy);
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await expect(page.getByText("A newer Transect is ready")).toBeVisible();
  host.stop();
  await page.reload();
  await settled(page);
  expect(await build(page)).not.toBe(before);
  await expectReading(page);
});

test("the main job sends nothing, and asks only its own origin for files", async ({ page, site, context }) => {
  const [requests, violations] = [[], []];
  context.on("request", (request) => requests.push(request));
  await page.exposeFunction("violated", (what) => violations.push(what));
  await page.addInitScript(() =>
    addEventListener("securitypolicyviolation", (event) => window.violated(event.violatedDirective)),
  );
  await visit(page, site);
  await addReading(page);
  await visit(page, await sharedLink(page));
  await press(page, "Export");
  await saved(page, () => press(page, "Export zip"));
  await stored(page);

  expect(requests.length).toBeGreaterThan(5);
  const isOwnFile = (request) =>
    request.method() === "GET" &&
    request
      .url()
      .replace(/^blob:/, "")
      .startsWith(site) &&
    !request.url().includes("?");
  expect(requests.filter((request) => !isOwnFile(request)).map((request) => request.url())).toEqual([]);
  expect(violations).toEqual([]);

  await page.evaluate(() =>
    document.body.append(Object.assign(document.createElement("script"), { text: "window.hasRun = true" })),
  );
  expect(await page.evaluate(() => window.hasRun)).toBeUndefined();
});
