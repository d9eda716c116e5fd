/**
 * The Rust tests. One that needs files or programs from outside is marked `#[ignore = "needs VARIABLE"]`, so that
 * plain `cargo test` reports it as ignored. Here it is run whenever that environment variable is set.
 */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ensureCheckers } from "../python.ts";
import { cargo, cargoOutput, nativeEnvironment } from "../rust.ts";
import { attempt, fail, root } from "../shell.ts";
import type { Filter } from "./filter.ts";

/** The folder of each program of tests, with the flag that has Cargo build it. A file is in the first that holds it. */
const TARGETS = [
  { folder: "src/bin/transect/", flag: "--bin=transect" },
  { folder: "src/", flag: "--lib" },
  { folder: "tests/native/", flag: "--test=native" },
];

interface SourceFile {
  path: string;
  flag: string;
  /** The path of its module, as the names of its tests begin. */
  modules: string[];
  tests: string[];
  hasExamples: boolean;
}

/** Read from the source, so that a filter that wants no Rust test compiles nothing. */
function sourceFiles(): SourceFile[] {
  const within = (folder: string) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((name) => folder + name);
  const paths = new Set(TARGETS.flatMap(({ folder }) => within(folder)).filter((path) => path.endsWith(".rs")));
  return [...paths].flatMap((path) => {
    const target = TARGETS.find(({ folder }) => path.startsWith(folder));
    if (!target) return [];
    const text = readFileSync(join(root, path), "utf8");
    const modules = path.slice(target.folder.length, -".rs".length).split("/");
    return {
      path,
      flag: target.flag,
      modules: modules.filter((name) => !["mod", "lib", "main"].includes(name)),
      tests: [...text.matchAll(/#\[test\].*?\bfn (\w+)/gs)].map(([, name = ""]) => name),
      hasExamples: /^\s*\/\/[/!] ```/m.test(text),
    };
  });
}

/** The full names of the tests that Cargo lists. */
function listed(command: string[], ...flags: string[]): string[] {
  const lines = cargoOutput(...command, "--", "--list", ...flags).matchAll(/^(\S+): test$/gm);
  return [...lines].map(([, name = ""]) => name);
}

/** The reason that each ignored one of these tests gives. Only a run prints it, and takes no time over them. */
function reasonsToIgnore(command: string[], names: string[]): Map<string, string> {
  const ignored = listed(command, "--ignored").filter((name) => names.includes(name));
  const report = ignored.length > 0 ? cargoOutput(...command, "--", "--exact", ...ignored) : "";
  const lines = report.matchAll(/^test (\S+) .*?\.\.\. ignored,? ?(.*)$/gm);
  return new Map([...lines].map(([, name = "", reason = ""]) => [name, reason]));
}

function runTests(flags: string[], isWanted: (name: string) => boolean): void {
  const command = ["test", "--locked", ...flags];
  cargo(...command, "--no-run");
  const names = listed(command).filter(isWanted);
  if (names.length === 0) fail("The tests that match are not compiled for this machine.");

  const reasons = reasonsToIgnore(command, names);
  if ([...reasons.values()].includes("needs TRANSECT_PYTHON")) ensureCheckers();
  const unmet = [...reasons].flatMap(([name, reason]) => {
    const variable = reason.match(/^needs ([A-Z_]+)$/)?.[1];
    if (!variable) fail(`${name} would never run. Mark it #[ignore = "needs VARIABLE"], or not at all.`);
    return process.env[variable] ? [] : [name];
  });
  const runOnly = (some: string[], ...how: string[]) => {
    // No names at all would mean every test.
    if (some.length === 0) return;
    const args = [...command, "--no-fail-fast", "--", ...how, "--exact", ...some];
    if (!attempt("cargo", args, nativeEnvironment())) fail("A Rust test failed.");
  };
  const met = names.filter((name) => !unmet.includes(name));
  runOnly(met, "--include-ignored");
  // This lists them as ignored, each with what it needs.
  runOnly(unmet);
}

/** Runs those that the filter wants, or all without one. Says whether there were any. */
export function rustTests(filter: Filter | undefined): boolean {
  if (!filter) {
    runTests(["--tests"], () => true);
    cargo("test", "--locked", "--doc");
    return true;
  }
  const files = sourceFiles();
  const wanted = files.flatMap(({ path, flag, modules, tests }) =>
    tests.filter((name) => filter(path, name)).map((name) => ({ flag, modules, name })),
  );
  if (wanted.length > 0) {
    const patterns = wanted.map(({ modules, name }) => new RegExp(`^${[...modules, `(\\w+::)*${name}`].join("::")}$`));
    runTests([...new Set(wanted.map(({ flag }) => flag))], (name) => patterns.some((pattern) => pattern.test(name)));
  }
  const examples = files.filter(({ path, flag, hasExamples }) => hasExamples && flag === "--lib" && filter(path, ""));
  if (examples.length > 0) cargo("test", "--locked", "--doc", "--", ...examples.map(({ path }) => path));
  return wanted.length + examples.length > 0;
}
