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

async function measureExports(figures: Figures, python: string, scratch: string, parts: string[]): Promise<void> {
  cargo("build", "--locked", "--release", "--package", "transect-speed", "--example", "speed");
  console.log("Timing native code and its references…");
  readInto(figures, join(nativeFolder(), "release/examples/speed"), scratch, ...parts);
  readInto(figures, python, join(root, "benches/reference.py"), scratch);
  console.log("Timing the page…");
  await measureInBrowser(figures, scratch, parts.length === 0 || parts.includes("page"));
}

/** With names, only those: scenes, `filling`, `scaling`, `maps` or `page`. */
export async function bench(parts: string[]): Promise<void> {
  const python = ensurePython();
  const figures: Figures = new Map();
  const scratch = mkdtempSync(join(tmpdir(), "transect-bench-"));
  try {
    if (parts.length === 0 || parts.includes("maps")) {
      cargo("build", "--locked", "--release", "--bin", "transect");
      console.log("Timing a map against pandas…");
      readInto(figures, python, join(root, "benches/maps.py"), join(nativeFolder(), "release/transect"), scratch);
    }
    if (parts.join() !== "maps") await measureExports(figures, python, scratch, parts);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  console.log(`\n${cpus().length} × ${cpus()[0]?.model}\n\n${table(figures)}`);
}
