/** The page's half of the benchmark, on the production build in Chromium. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { type Browser, chromium, type Page } from "@playwright/test";
import { firstVisit } from "../tools/first-visit.ts";
import { engineStarted, inEngine } from "../tools/in-engine.ts";
import { serve } from "../tools/serve.ts";
import { root } from "../tools/shell.ts";
import { chromiumOptions } from "../tools/system.ts";
import type * as Bindings from "../www/engine/wasm/transect.js";
import { type Figures, SCENES } from "./targets.ts";

const SITE = join(root, "dist");
const ROUNDS = 4;

interface Scene {
  text: string;
  /** In base 64, by name. */
  files: [string, string][];
  voxel: number;
}

const settled = (page: Page) => page.locator('main[aria-busy="false"]').waitFor({ timeout: 300_000 });

/** Without WebGL2 the page draws nothing in 3D, which in software would take both cores. */
async function visit(browser: Browser, address: string): Promise<Page> {
  const page = await browser.newPage({ serviceWorkers: "block", viewport: { width: 1440, height: 900 } });
  const refusal = `{ const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind === "webgl2" ? null : getContext.call(this, kind, ...rest); }; }`;
  await page.addInitScript(refusal);
  await page.goto(address);
  await engineStarted(page);
  await settled(page);
  return page;
}

/** Runs in the worker. An export is timed from opening the model to the zip's last byte. */
function timeScene({ Session }: typeof Bindings, { text, files, voxel }: Scene) {
  const best = (patience: number, run: () => void) => {
    const [began, times] = [performance.now(), [] as number[]];
    while (times.length < 2 || performance.now() - began < patience) {
      const start = performance.now();
      run();
      times.push(performance.now() - start);
    }
    return Math.min(...times) / 1000;
  };
  const named = files.map(([name, coded]) => ({ name, bytes: Uint8Array.from(atob(coded), (it) => it.charCodeAt(0)) }));
  const session = new Session();
  const request = { format: "stack", stack: { voxel: [voxel, voxel, voxel] }, options: {} } as Bindings.ExportRequest;
  const exporting = best(800, () => {
    // Otherwise the mesh would still be in use, and would not be read again.
    session.open({
      text: "format = 1\nmaterials.A = {}\nregions.r = { shape = 'sphere([0, 0, 0], 1)', material = 'A' }",
      files: [],
    });
    session.open({ text, files: named });
    session.startExport(request);
    while (!session.continueExport().warnings);
  });

  // Across the two longest sides, a little off the middle, where a plane of symmetry could make it easy.
  const [low, high] = session.open({ text, files: named }).bounds;
  const sides = low.map((from, axis) => (high[axis] ?? 0) - from);
  const [across = 0, upward = 2] = [0, 1, 2].sort((a, b) => (sides[b] ?? 0) - (sides[a] ?? 0));
  const vector = (at: (axis: number) => number): [number, number, number] => [at(0), at(1), at(2)];
  const frame = {
    centre: vector((axis) => (low[axis] ?? 0) + 0.513 * (sides[axis] ?? 0)),
    right: vector((axis) => Number(axis === across)),
    up: vector((axis) => Number(axis === upward)),
    pixel: Math.max(...sides) / 1024,
    width: 1024,
    height: 1024,
  };
  const section = best(200, () => session.section({ frame, shading: { kind: "mixed" }, hidden: [], annotated: true }));
  session.free();
  return { page: exporting, section };
}

/** A page with one thread and a page with two take turns, so that a slow spell of the machine falls on both alike. */
async function measureScenes(figures: Figures, browser: Browser, scratch: string): Promise<void> {
  const sites = [await serve(SITE, { isolated: false }), await serve(SITE, { isolated: true })];
  const pages = await Promise.all(sites.map(({ address }) => visit(browser, address)));
  for (const name of SCENES) {
    const voxel = figures.get(`${name} voxel`);
    if (voxel === undefined) continue;
    const files: Scene["files"] =
      name === "mesh" ? [["torus.stl", readFileSync(join(scratch, "torus.stl"), "base64")]] : [];
    const text = readFileSync(join(scratch, `${name}.toml`), "utf8");
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, page] of pages.entries()) {
        for (const [kind, time] of Object.entries(await inEngine(page, timeScene, { text, files, voxel }))) {
          const key = `${name} ${kind} ${index + 1}`;
          figures.set(key, Math.min(time, figures.get(key) ?? time));
        }
      }
    }
  }
  for (const page of pages) await page.close();
  for (const { server } of sites) server.close();
}

/** In milliseconds: the longest that a timer on the page was kept waiting. */
async function longestTask(page: Page, act: () => Promise<unknown>): Promise<number> {
  await page.evaluate(`{ window.longest = 0; let last = performance.now();
    window.watch = setInterval(() => { const now = performance.now(); longest = Math.max(longest, now - last - 4); last = now; }, 4); }`);
  await act();
  return await page.evaluate("clearInterval(watch), longest");
}

async function measureFirstVisit(figures: Figures, browser: Browser): Promise<void> {
  const page = await browser.newPage({ serviceWorkers: "block" });
  const files = [...(await firstVisit(page)).values()];
  const total = (compress: (file: Buffer) => Buffer) => files.reduce((sum, file) => sum + compress(file).length, 0);
  figures
    .set(
      "visit gzip",
      total((file) => gzipSync(file)),
    )
    .set(
      "visit brotli",
      total((file) => brotliCompressSync(file)),
    );
  await page.close();
}

async function measureTasks(figures: Figures, browser: Browser): Promise<void> {
  const { address, server } = await serve(SITE);
  const page = await visit(browser, `${address}?example=gyroid`);
  const { x, y, width, height } = (await page.locator(".section-view .figure").boundingBox()) ?? {
    x: 0,
    y: 0,
    width: 0,
    height: 0,
  };
  await page.mouse.move(x + width / 3, y + height / 3);
  const drag = async () => {
    await page.mouse.down();
    await page.mouse.move(x + width / 2, y + height / 2, { steps: 90 });
    await page.mouse.up();
    await settled(page);
  };
  figures.set("task dragging", await longestTask(page, drag));
  await page.evaluate("window.showSaveFilePicker = undefined");
  await page.getByRole("button", { name: "Export", exact: true }).click();
  for (const axis of "xyz") await page.getByLabel(`Voxel ${axis}`).fill("0.04");
  await settled(page);
  const start = page.getByRole("button", { name: "Export zip" });
  const save = () => Promise.all([page.waitForEvent("download", { timeout: 300_000 }), start.click()]);
  figures.set("task exporting", await longestTask(page, save));
  server.close();
}

export async function measureInBrowser(figures: Figures, scratch: string, withPage: boolean): Promise<void> {
  const browser = await chromium.launch(chromiumOptions());
  try {
    await measureScenes(figures, browser, scratch);
    if (withPage) for (const measure of [measureFirstVisit, measureTasks]) await measure(figures, browser);
  } finally {
    await browser.close();
  }
}
