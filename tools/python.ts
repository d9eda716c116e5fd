/** The outside programs that check what Transect exports. */

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cache, locate, output, root, run } from "./shell.ts";
import { ensurePackages } from "./system.ts";

const REQUIREMENTS = join(root, "tools", "requirements.txt");

/** The interpreter of a virtual environment with the pinned requirements, which is made if need be. */
export function ensurePython(): string {
  const folder = join(cache, "python");
  const [python, stamp] = [join(folder, "bin", "python"), join(folder, "requirements.sha256")];
  const wanted = createHash("sha256").update(readFileSync(REQUIREMENTS)).digest("hex");
  if (existsSync(python) && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return python;

  if (output("python3", ["-c", "import ensurepip"]) === undefined) ensurePackages("Python", ["python3-venv"]);
  console.log(`Installing the Python packages of tools/requirements.txt in ${folder}`);
  run("python3", ["-m", "venv", "--clear", folder]);
  run(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile", "-r", REQUIREMENTS]);
  writeFileSync(stamp, wanted);
  return python;
}

/** Gets the readers, the solver, the slicer and GNU parallel. `TRANSECT_PYTHON` then lets the tests that need them run. */
export function ensureCheckers(): void {
  if (!locate("ccx")) ensurePackages("the CalculiX solver", ["calculix-ccx"]);
  if (!locate("prusa-slicer")) ensurePackages("PrusaSlicer", ["prusa-slicer"]);
  if (!output("parallel", ["--version"])?.includes("GNU parallel")) ensurePackages("GNU parallel", ["parallel"]);
  process.env.TRANSECT_PYTHON = ensurePython();
}

export function lintPython(): void {
  const python = ensurePython();
  for (const command of [["format", "--check"], ["check"]]) {
    run(python, ["-m", "ruff", ...command, "--no-cache", "--config", "tools/ruff.toml", "benches", "tests"]);
  }
  run(python, [
    "-m",
    "mypy",
    "--strict",
    "--cache-dir",
    join(cache, "mypy"),
    "benches/reference.py",
    "benches/maps.py",
  ]);
}
