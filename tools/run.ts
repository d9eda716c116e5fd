/** The tasks behind the npm scripts. Each gets whatever it needs that is missing. */

import { join } from "node:path";
import { buildEngine, type Profile } from "./engine.ts";
import { lint, lintWithoutCompiling } from "./lint.ts";
import { cargo, cargoForWasm } from "./rust.ts";
import { announce } from "./serve.ts";
import { fail, root } from "./shell.ts";
import { buildSite } from "./site.ts";
import { test } from "./test/run.ts";

/** For a task whose only flag is `--quick`. */
function isQuick(args: string[]): boolean {
  const unknown = args.find((arg) => arg !== "--quick");
  if (unknown !== undefined) fail(`This task takes only --quick, and not ${unknown}.`);
  return args.length > 0;
}

const profileFor = (args: string[]): Profile => (isQuick(args) ? "quick" : "site");

const tasks: Record<string, (args: string[]) => void | Promise<void>> = {
  build: (args) => buildSite(profileFor(args)),
  engine: (args) => buildEngine(profileFor(args)),
  dev: async () => (await import("./dev.ts")).dev(),
  async start(args) {
    buildSite(profileFor(args));
    await announce(join(root, "dist"));
  },
  test,
  lint: (args) => (isQuick(args) ? lintWithoutCompiling() : lint()),
  async pictures(names) {
    buildSite("site");
    await (await import("./pictures.ts")).takePictures(names);
  },
  async bench(parts) {
    buildSite("site");
    await (await import("../benches/run.ts")).bench(parts);
  },
  fuzz: async (args) => (await import("./fuzz/run.ts")).fuzz(args),
  installs: async (names) => (await import("./installs.ts")).tryInstalls(names),
  cargo: (args) => cargo(...args),
  "cargo-wasm": ([command = "check", ...args]) => cargoForWasm(command, ...args),
};

const [name = "", ...args] = process.argv.slice(2);
await (tasks[name] ?? fail(`The tasks are: ${Object.keys(tasks).join(", ")}`))(args);
