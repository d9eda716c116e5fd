/** `npm run lint`: format, lints and types, in the order of the time that they take. */

import { ensureEngine } from "./engine.ts";
import { lintPython } from "./python.ts";
import { cargo, cargoForWasm } from "./rust.ts";
import { tool } from "./shell.ts";

export function lintWithoutCompiling(): void {
  tool("biome", "ci", "--error-on-warnings");
  cargo("fmt", "--all", "--check", "--", "tools/fuzz/target.rs");
  lintPython();
}

export function lint(): void {
  lintWithoutCompiling();
  // The page's types are generated from the engine's.
  const profile = ensureEngine();
  for (const project of ["www", "www/offline", "tools"]) tool("tsc", "--project", project);
  // In the engine's profile, the macros that its build has compiled are used again.
  cargoForWasm("clippy", "--locked", "--profile", profile, "--lib", "--", "-Dwarnings");
  cargoForWasm("clippy", "--locked", "--profile", profile, "--package", "transect-h5oina", "--", "-Dwarnings");
  cargo("clippy", "--locked", "--workspace", "--all-targets", "--", "-Dwarnings");
}
