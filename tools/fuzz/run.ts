/** `npm run fuzz -- [SECONDS] [PARSER]…`: cargo fuzz on each parser. What it learns and finds stays in the cache. */

import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cargo, toolchain } from "../rust.ts";
import { cache, fail, root, run } from "../shell.ts";

const SEEDS: Record<string, string> = {
  model: "models",
  mesh: "tests/seeds/mesh",
  xml: "tests/seeds/xml",
  link: "tests/seeds/link",
  readings: "tests/readings",
  map: "tests/seeds/map",
  inspection: "tests/seeds/inspection",
  template: "tests/seeds/template",
  volume: "tests/seeds/volume",
};
/** Files in the layouts of instruments, and workbooks. */
const MORE_READINGS = "tests/cases/readings";
const LIMITS = ["-max_len=16000", "-timeout=20", "-rss_limit_mb=4000"];

/** Made outside the checkout, because `cargo install --git` refuses a repository with a second binary. */
const MANIFEST = `[package]
name = "transect-fuzz"
edition = "2024"
metadata.cargo-fuzz = true

[workspace]

[[bin]]
name = "parsers"
path = ${JSON.stringify(join(root, "tools/fuzz/target.rs"))}

[dependencies]
libfuzzer-sys = "0.4"
transect = { path = ${JSON.stringify(root)}, default-features = false }
`;

export function fuzz(args: string[]): void {
  const isNumber = (arg: string) => /^\d+$/.test(arg);
  const seconds = args.find(isNumber) ?? "600";
  const parsers = args.filter((arg) => !isNumber(arg));
  // Before minutes are spent on the build.
  const unknown = parsers.find((parser) => !Object.hasOwn(SEEDS, parser));
  if (unknown !== undefined) fail(`The parsers are ${Object.keys(SEEDS).join(", ")}, and not ${unknown}.`);
  const folder = join(cache, "fuzz");
  mkdirSync(folder, { recursive: true });
  const program = join(folder, "bin/cargo-fuzz");
  if (!existsSync(program)) {
    console.log(`Installing cargo-fuzz in ${folder}`);
    cargo("install", "--locked", "--debug", "--root", folder, "cargo-fuzz");
  }
  writeFileSync(join(folder, "Cargo.toml"), MANIFEST);
  copyFileSync(join(root, "Cargo.lock"), join(folder, "Cargo.lock"));
  for (const parser of parsers.length > 0 ? parsers : Object.keys(SEEDS)) {
    const corpus = join(folder, "corpus", parser);
    mkdirSync(corpus, { recursive: true });
    // The parsers have no unsafe code, so a sanitizer would only slow it.
    const how = ["--fuzz-dir", folder, "--sanitizer", "none", "--codegen-units", "16"];
    const inputs = [corpus, join(root, SEEDS[parser] ?? parser)];
    if (parser === "readings") inputs.push(join(root, MORE_READINGS));
    const env = { ...toolchain().env, CARGO_TARGET_DIR: join(folder, "target"), TRANSECT_PARSER: parser };
    run(program, ["run", ...how, "parsers", ...inputs, "--", `-max_total_time=${seconds}`, ...LIMITS], env);
  }
}
