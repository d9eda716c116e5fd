/** Installs the committed project in each of four ways, outside the checkout, and does the main job with each. */

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, expect } from "@playwright/test";
import { unzipSync } from "fflate";
import { cargo, nativeFolder } from "./rust.ts";
import { root } from "./shell.ts";
import { chromiumOptions } from "./system.ts";

const gitAddress = pathToFileURL(root).href.replace(/\/$/, "");

const said = (folder: string, program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd: folder, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

async function usePage(address: string): Promise<void> {
  const browser = await chromium.launch(chromiumOptions());
  try {
    const [page, other] = [await browser.newPage(), await browser.newPage()];
    const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
    const patient = expect.configure({ timeout: 60_000 });
    await page.goto(address);
    await page.getByLabel("Point z").fill("15");
    await page.getByLabel("Measured MAT2").fill("40");
    await press("Share");
    await patient(page.getByLabel("Link", { exact: true })).toHaveValue(/#t/);
    await other.goto(await page.getByLabel("Link", { exact: true }).inputValue());
    await patient(other.getByText("MAT1 may be")).toHaveText("MAT1 may be 41.7 to 60.0 %");
    assert(await other.evaluate("crossOriginIsolated"));
    await press("Close");
    await press("Export");
    const [download] = await Promise.all([page.waitForEvent("download"), press("Export zip")]);
    assert("slice_0000.png" in unzipSync(readFileSync(await download.path())));
  } finally {
    await browser.close();
  }
}

async function useViewer(folder: string, from: string, path = process.env.PATH): Promise<void> {
  const env = { ...process.env, PATH: path };
  execFileSync("npm", ["install", "--global", "--install-links", "--prefix", folder, from], {
    cwd: folder,
    env,
    stdio: "inherit",
  });
  const viewer = spawn(join(folder, "bin", "transect-viewer"), ["--port", "0"], { cwd: folder, env });
  try {
    const [line] = await Promise.race([once(viewer.stdout, "data"), once(viewer, "exit")]);
    await usePage(String(line).match(/http:\S+/)?.[0] ?? assert.fail(`the viewer said: ${line}`));
  } finally {
    viewer.kill();
  }
}

function useCommand(folder: string, ...from: string[]): void {
  cargo("install", "--locked", "--root", folder, ...from);
  const transect = (...args: string[]) => said(folder, join(folder, "bin", "transect"), ...args);
  const link = transect("link", join(root, "models/bar.toml"), "--base", "https://example.com/");
  const { materials } = JSON.parse(transect("probe", link, "--at", "25,10,15", "--measured", "MAT2=0.4", "--json"));
  assert.equal(materials.MAT1.acceptable.map((limit: number) => limit.toFixed(3)).join(), "0.417,0.600");
  transect("slice", link, "--voxel", "0.5", "--out", "layers");
  assert.equal(readdirSync(join(folder, "layers")).length, 71);
}

const ways: Record<string, (folder: string) => void | Promise<void>> = {
  async tarball(folder) {
    const name = said(root, "npm", "pack", "--silent", "--pack-destination", folder);
    const withoutRust = [dirname(process.execPath), "/usr/bin", "/bin"].join(delimiter);
    await useViewer(folder, join(folder, name), withoutRust);
  },
  "npm-git": (folder) => useViewer(folder, `git+${gitAddress}`),
  crate(folder) {
    cargo("package", "--locked", "--no-verify", "--package", "transect");
    const packaged = join(nativeFolder(), "package");
    const crate = readdirSync(packaged).findLast((name) => name.endsWith(".crate")) ?? "";
    said(folder, "tar", "-xzf", join(packaged, crate));
    useCommand(folder, "--path", join(folder, crate.replace(/\.crate$/, "")));
  },
  "cargo-git": (folder) => useCommand(folder, "--git", gitAddress),
};

export async function tryInstalls(names: string[]): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "transect-installs-"));
  try {
    for (const name of names.length > 0 ? names : Object.keys(ways)) {
      mkdirSync(join(scratch, name));
      await (ways[name] ?? assert.fail(`The ways are: ${Object.keys(ways).join(", ")}`))(join(scratch, name));
      console.log(`${name}: installed, and did the main job`);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
