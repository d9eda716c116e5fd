/** `npm run bench`: times everything in one run, and prints each ratio beside its target. */

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { ensurePython } from "../tools/python.ts";
import { cargo, nativeFolder } from "../tools/rust.ts";
import { root } from "../tools/shell.ts";
import { measureInBrowser } from "./browser.ts";
import { type Figures, table } from "./targets.ts";

function readInto(figures: Figures, program: string, ...args: string[]): void {
  const lines = execFileSync(program, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  for (const line of lines.split("\n").filter(Boolean)) {
    const { name, value } = JSON.parse(line) as { name: string; value: number };
    figures.set(name, value);
  }
}

/** With names, only those: scenes, `filling`, `scaling` or `page`. */
export async function bench(parts: string[]): Promise<void> {
  const python = ensurePython();
  cargo("build", "--locked", "--release", "--package", "transect-speed", "--example", "speed");
  const figures: Figures = new Map();
  const scratch = mkdtempSync(join(tmpdir(), "transect-bench-"));
  try {
    console.log("Timing native code and its references…");
    readInto(figures, join(nativeFolder(), "release/examples/speed"), scratch, ...parts);
    readInto(figures, python, join(root, "benches/reference.py"), scratch);
    console.log("Timing the page…");
    await measureInBrowser(figures, scratch, parts.length === 0 || parts.includes("page"));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  console.log(`\n${cpus().length} × ${cpus()[0]?.model}\n\n${table(figures)}`);
}
