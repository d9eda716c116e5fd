/** The Rust toolchain, and Cargo for this machine and for threaded WebAssembly. */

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

export const nativeEnvironment = (): Environment => ({ ...toolchain().env, CARGO_TARGET_DIR: nativeFolder() });

export const cargo = (...args: string[]) => run("cargo", args, nativeEnvironment());

export function cargoOutput(...args: string[]): string {
  return output("cargo", args, nativeEnvironment()) ?? fail(`Failed: cargo ${args.join(" ")}`);
}

/** The page has no use for the command line, which is the default feature. */
export function cargoForWasm(command: string, ...args: string[]): void {
  run("cargo", [command, "--target", TARGET, "-Zbuild-std=std,panic_abort", "--no-default-features", ...args], {
    ...toolchain().env,
    CARGO_TARGET_DIR: wasmFolder(),
    // Lets a stable compiler rebuild the standard library.
    RUSTC_BOOTSTRAP: "1",
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: WASM_FLAGS.join(" "),
  });
}

/** Where Cargo leaves the module that it builds in a profile. */
export const wasmModule = (profile: string, name: string) => join(wasmFolder(), TARGET, profile, `${name}.wasm`);
