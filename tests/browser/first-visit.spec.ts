import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { firstVisit } from "../../tools/first-visit.ts";
import { serve } from "../../tools/serve.ts";
import { canvasOf, engineStarted, expect, openFiles, root, settled, test, visit } from "./support.ts";

const MODULE = /engine-\w+\/transect_bg\.wasm$/;

async function expectBarDrawn(page) {
  await settled(page);
  for (const pane of [".solid-view", ".section-view"]) {
    const { width, height, at } = await canvasOf(page, pane);
    expect(at(width / 2, height / 2)[3], pane).toBe(255);
  }
  await page.getByLabel("Measured MAT2").fill("40");
  await expect(page.getByText("MAT1 may be")).toHaveText("MAT1 may be 41.7 to 60.0 %");
}

async function expectFrame(page) {
  await expect(page.getByRole("banner")).toContainText("Transect");
  await expect(page.getByRole("progressbar", { name: "Loading" })).toBeVisible();
  await expect(page.locator("main")).toHaveCSS("display", "grid");
}

/** Serves the site, with the engine under gzip and its second half held back until `release` is called. */
async function slowHost() {
  const { address, server } = await serve(join(root, "dist"));
  const [serveFile] = server.listeners("request");
  server.removeAllListeners("request").on("request", async (request, response) => {
    if (!MODULE.test(request.url)) return serveFile(request, response);
    const zipped = gzipSync(readFileSync(join(root, "dist", request.url)));
    const half = Math.floor(zipped.length / 2);
    response.writeHead(200, {
      "Content-Type": "application/wasm",
      "Content-Encoding": "gzip",
      "Content-Length": zipped.length,
    });
    response.write(zipped.subarray(0, half));
    await once(server, "release");
    response.end(zipped.subarray(half));
  });
  return { address, release: () => server.emit("release"), close: () => server.close().closeAllConnections() };
}

test("under 2.5 MB with gzip gives the first picture, without what is rarely used", async ({ page }) => {
  test.skip(process.env.TRANSECT_ENGINE === "quick", "the quick engine is larger than the one that ships");
  const files = await firstVisit(page);
  const paths = [...files.keys()];
  expect(paths.filter((path) => MODULE.test(path))).toHaveLength(1);
  expect(paths.filter((path) => /occt|h5oina|deferred|Editor|\.webp$/.test(path))).toEqual([]);
  expect([...files.values()].reduce((sum, file) => sum + gzipSync(file).length, 0)).toBeLessThan(2.5e6);
  await expectBarDrawn(page);
});

test("the frame and a progress bar show before any script has run", async ({ page, site }) => {
  await page.route(/\.js$/, (route) => route.abort());
  await page.goto(site);
  await expectFrame(page);
});

test("the bar follows the engine's download, under gzip too", async ({ page }) => {
  const host = await slowHost();
  await page.goto(host.address);
  await expectFrame(page);
  const share = () => page.getByRole("progressbar").evaluate((bar) => bar.position);
  // Half of the zipped bytes hold roughly half of the module, which is more than the whole Content-Length.
  await expect.poll(share).toBeGreaterThan(0.35);
  expect(await share()).toBeLessThan(0.7);
  host.release();
  await expectBarDrawn(page);
  await expect(page.getByRole("progressbar")).toHaveCount(0);
  host.close();
});

test("an engine that could not be fetched is fetched again", async ({ page, site }) => {
  await page.route(MODULE, (route) => route.abort(), { times: 1 });
  await page.goto(site);
  await engineStarted(page);
  await expectBarDrawn(page);
});

test("the rest of the engine is fetched once it is needed, and a failure to fetch it is told and survived", async ({
  page,
  site,
}) => {
  test.skip(process.env.TRANSECT_ENGINE === "quick", "the quick engine is one module");
  const table = { name: "readings.csv", text: "x,y,z,MAT2 %\n25,10,15,40" };
  await visit(page, site);
  await page.context().route(/deferred\.wasm$/, (route) => route.fulfill({ status: 503 }), { times: 1 });
  await openFiles(page, table);
  await expect(page.getByText("could not be fetched (status 503)")).toBeVisible();
  await page.getByRole("dialog", { name: "Cannot read the files" }).press("Escape");
  await openFiles(page, table);
  await expect(page.getByRole("button", { name: "Use 1 reading" })).toBeEnabled();
});
