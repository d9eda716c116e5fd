/** The tasks behind the npm scripts. Each gets whatever it needs that is missing. */

import { join } from "node:path";
import { ensureCheckers, lintPython } from "./python.ts";
import { buildEngine, cargo, cargoForWasm } from "./rust.ts";
import { announce } from "./serve.ts";
import { fail, root, run } from "./shell.ts";
import { chromiumOptions, firefoxPath } from "./system.ts";

const tool = (name: string, ...args: string[]) => run(join(root, "node_modules", ".bin", name), args);

function build(): void {
  buildEngine("site");
  buildEngine("starter");
  tool("vite", "build", "--logLevel", "warn");
  tool("vite", "build", "--logLevel", "warn", "--config", "tools/viewer.config.ts");
}

const tasks: Record<string, (args: string[]) => void | Promise<void>> = {
  build,
  async start() {
    build();
    await announce(join(root, "dist"));
  },
  test() {
    chromiumOptions();
    firefoxPath();
    ensureCheckers();
    cargo("test", "--locked");
    build();
    tool("playwright", "test");
  },
  lint() {
    cargo("fmt", "--all", "--check", "--", "tools/fuzz/target.rs");
    cargo("clippy", "--locked", "--workspace", "--all-targets", "--", "-Dwarnings");
    cargoForWasm("clippy", "--locked", "--all-targets", "--", "-Dwarnings");
    tool("biome", "ci", "--error-on-warnings");
    lintPython();
    // The page's types are generated from the engine's.
    buildEngine("site");
    for (const project of ["www", "www/offline", "tools"]) tool("tsc", "--project", project);
  },
  async pictures(names) {
    build();
    await (await import("./pictures.ts")).takePictures(names);
  },
  async bench(parts) {
    build();
    await (await import("../benches/run.ts")).bench(parts);
  },
  fuzz: async (args) => (await import("./fuzz/run.ts")).fuzz(args),
  installs: async (names) => (await import("./installs.ts")).tryInstalls(names),
  cargo: (args) => cargo(...args),
  "cargo-wasm": ([command = "check", ...args]) => cargoForWasm(command, ...args),
};

const [name = "", ...args] = process.argv.slice(2);
await (tasks[name] ?? fail(`The tasks are: ${Object.keys(tasks).join(", ")}`))(args);
