/** `npm test -- [--quick | --site] [FILTER]…`: the unit, Rust and browser tests, quickest first. */

import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Profile } from "../engine.ts";
import { fail } from "../shell.ts";
import { browserTests } from "./browser.ts";
import { filterOf } from "./filter.ts";
import { rustTests } from "./rust.ts";
import { unitTests } from "./unit.ts";

const PROFILES: Record<string, Profile> = { "--quick": "quick", "--site": "site" };

/** A misspelt folder must not pass for a machine that has no samples. */
function checkFolder(variable: string): void {
  const folder = process.env[variable];
  if (!folder) return;
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    fail(`${variable} is ${folder}, which is no folder.`);
  process.env[variable] = resolve(folder);
}

export function test(args: string[]): void {
  const phrases = args.filter((arg) => !arg.startsWith("--"));
  const filter = phrases.length > 0 ? filterOf(phrases) : undefined;
  let profile: Profile = filter ? "quick" : "site";
  for (const flag of args.filter((arg) => arg.startsWith("--"))) {
    profile = PROFILES[flag] ?? fail(`The flags are ${Object.keys(PROFILES).join(" and ")}, and not ${flag}.`);
  }
  checkFolder("TRANSECT_SAMPLES");
  checkFolder("TRANSECT_MEASUREMENTS");
  const found = [unitTests(filter), rustTests(filter), browserTests(filter, profile)];
  if (!found.includes(true)) fail(`No test has this in its name or its file's path: ${phrases.join(", ")}`);
}
