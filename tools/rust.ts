/** The Rust toolchain, and the builds of the engine as WebAssembly. */

import { existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { attempt, cache, type Environment, fail, locate, output, root, run } from "./shell.ts";
import { ensurePackages } from "./system.ts";

const TARGET = "wasm32-unknown-unknown";
const EXPORTS = ["__wasm_init_tls", "__tls_size", "__tls_align", "__tls_base", "__heap_base"];
const LINKER_FLAGS = [
  "shared-memory",
  "import-memory",
  "max-memory=4294967296",
  ...EXPORTS.map((name) => `export=${name}`),
];
const WASM_FLAGS = [
  "-Ctarget-feature=+atomics,+bulk-memory,+simd128",
  ...LINKER_FLAGS.map((flag) => `-Clink-arg=--${flag}`),
];
/** It has no threads, and a panic in it needs no words, because the full engine is then asked instead. */
const STARTER_FLAGS = ["--cfg=starter", "-Ctarget-feature=+simd128", "-Zunstable-options", "-Cpanic=immediate-abort"];
const DEBIAN_PACKAGES = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "rustfmt-web", "lld-22"];

interface Toolchain {
  name: "rustup" | "debian";
  env: Environment;
}

const firstOnPath = (folder: string) => `${folder}${delimiter}${process.env.PATH ?? ""}`;

/** Threads need a standard library rebuilt with atomics, and so Rust's source. */
function fromRustup(): Toolchain | undefined {
  const rustup = locate("rustup");
  if (!rustup) return undefined;
  const minor = (text: string | undefined, pattern: RegExp) => Number(text?.match(pattern)?.[1]);
  const needed = minor(readFileSync(join(root, "Cargo.toml"), "utf8"), /rust-version = "1\.(\d+)/);
  if (!(minor(output(join(dirname(rustup), "rustc"), ["--version"]), /rustc 1\.(\d+)/) >= needed)) {
    console.log(`rustup has no Rust 1.${needed} or later; \`rustup update\` would get one.`);
    return undefined;
  }
  const installed = output(rustup, ["component", "list", "--installed"]) ?? "";
  const missing = ["rust-src", "clippy", "rustfmt"].filter((component) => !installed.includes(component));
  if (missing.length > 0) {
    console.log(`Installing with rustup: ${missing.join(" ")}`);
    if (!attempt(rustup, ["component", "add", ...missing])) return undefined;
  }
  return { name: "rustup", env: { PATH: firstOnPath(dirname(rustup)) } };
}

function fromDebian(): Toolchain {
  ensurePackages("Rust with its source (from rustup.rs, on other systems)", DEBIAN_PACKAGES);
  return {
    name: "debian",
    env: { PATH: firstOnPath("/usr/bin"), CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: "wasm-ld-22" },
  };
}

/** Cargo trusts dates, so it could take another checkout's build in the shared cache for this one's. */
function claimCache(): void {
  const stamp = join(cache, "checkout");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === root) return;
  mkdirSync(cache, { recursive: true });
  utimesSync(join(root, "src", "lib.rs"), new Date(), new Date());
  writeFileSync(stamp, root);
}

let chosen: Toolchain | undefined;

export function toolchain(): Toolchain {
  if (!chosen) {
    if (!locate("cc")) ensurePackages("a C linker", ["gcc", "libc6-dev"]);
    chosen = (process.env.TRANSECT_TOOLCHAIN === "debian" ? undefined : fromRustup()) ?? fromDebian();
    claimCache();
  }
  return chosen;
}

export const nativeFolder = () => join(cache, toolchain().name);
const wasmFolder = () => `${nativeFolder()}-wasm`;

export function cargo(...args: string[]): void {
  run("cargo", args, { ...toolchain().env, CARGO_TARGET_DIR: nativeFolder() });
}

export function cargoOutput(...args: string[]): string {
  return output("cargo", args, toolchain().env) ?? fail(`Failed: cargo ${args.join(" ")}`);
}

function cargoWithFlags(flags: string[], command: string, args: string[]): void {
  run("cargo", [command, "--target", TARGET, "-Zbuild-std=std,panic_abort", ...args], {
    ...toolchain().env,
    CARGO_TARGET_DIR: wasmFolder(),
    // Lets a stable compiler rebuild the standard library.
    RUSTC_BOOTSTRAP: "1",
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: flags.join(" "),
  });
}

export const cargoForWasm = (command: string, ...args: string[]) => cargoWithFlags(WASM_FLAGS, command, args);

const BUILDS = {
  site: { flags: WASM_FLAGS, folder: "www/engine/wasm" },
  starter: { flags: STARTER_FLAGS, folder: "www/engine/wasm/starter" },
};

/** Writes the module, its JavaScript and its types. */
export function buildEngine(profile: keyof typeof BUILDS): void {
  const { flags, folder } = BUILDS[profile];
  cargoWithFlags(flags, "rustc", ["--locked", "--lib", "--profile", profile, "--crate-type", "cdylib"]);
  const bindgen = ["run", "--locked", "--quiet", "--package", "transect-bindgen", "--example", "bindgen"];
  cargo(...bindgen, "--", join(wasmFolder(), TARGET, profile, "transect.wasm"), join(root, folder));
}
