/** Writes the service worker into a built site, with the site's version and the list of its files. */

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformWithOxc } from "vite";
import { root } from "./shell.ts";

const WORKER = "service-worker.js";
const VERSION = /(<meta name="transect-build" content=")[^"]*/;

export async function addServiceWorker(site: string): Promise<void> {
  const files = readdirSync(site, { recursive: true, encoding: "utf8" })
    .filter((name) => name !== WORKER && statSync(join(site, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();
  const hash = files.reduce((all, name) => all.update(readFileSync(join(site, name))), createHash("sha256"));
  const version = hash.digest("hex").slice(0, 16);
  const page = join(site, "index.html");
  writeFileSync(page, readFileSync(page, "utf8").replace(VERSION, `$1${version}`));

  const source = join(root, "www/offline/service-worker.ts");
  const { code } = await transformWithOxc(readFileSync(source, "utf8"), source);
  // Not every browser takes a module as a service worker.
  const script = code.replace(/^export \{\};?$/m, "");
  writeFileSync(join(site, WORKER), `const SITE = ${JSON.stringify({ version, files })};\n${script}`);
}
