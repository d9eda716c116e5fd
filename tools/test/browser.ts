/** The tests of the built site, in Playwright. */

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Profile } from "../engine.ts";
import { fail, nodeProgram, output, run, tool } from "../shell.ts";
import { buildSite } from "../site.ts";
import { chromiumOptions, firefoxPath } from "../system.ts";
import type { Filter } from "./filter.ts";

/** Each as Playwright lists it: `file:line:column › title`. */
function chosen(filter: Filter): string[] {
  const list = ["test", "--list"];
  const listing = output(nodeProgram("playwright"), list);
  if (listing === undefined) {
    // Again, to show why.
    tool("playwright", ...list);
    fail("The browser's tests could not be listed.");
  }
  const tests = [...listing.matchAll(/^ +(\S+):\d+:\d+ › (.*)$/gm)];
  return tests.filter(([, file, title = ""]) => filter(`tests/browser/${file}`, title)).map(([line]) => line.trim());
}

function writeList(tests: string[]): string {
  const folder = mkdtempSync(join(tmpdir(), "transect-tests-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, "chosen.txt");
  writeFileSync(file, tests.join("\n"));
  return file;
}

/** Runs those that the filter wants, or all without one. Says whether there were any. */
export function browserTests(filter: Filter | undefined, profile: Profile): boolean {
  const tests = filter && chosen(filter);
  if (tests?.length === 0) return false;
  // Now, so that no test spends its time limit on installing a browser.
  chromiumOptions();
  if (tests?.some((line) => line.startsWith("firefox")) ?? true) firefoxPath();
  buildSite(profile);
  const only = tests ? ["--test-list", writeList(tests)] : [];
  // A test of the site's size is skipped for the quick engine.
  run(nodeProgram("playwright"), ["test", ...only], { TRANSECT_ENGINE: profile });
  return true;
}
