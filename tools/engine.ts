/** Builds the engine: the crate as WebAssembly, with the JavaScript and the types that the page imports. */

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cargo, cargoForWasm, wasmModule } from "./rust.ts";
import { root } from "./shell.ts";

/** A profile of Cargo.toml: `site` is what ships, and `quick` is for trying a change. */
export type Profile = "site" | "quick";

export const GENERATED = join(root, "www/engine/wasm");
/** The reader of HDF5, which is kept out of the engine because few need it. */
export const GENERATED_READER = join(root, "www/engine/h5oina-wasm");
/** What the engine is built from. */
export const SOURCES = ["src", "Cargo.toml", "Cargo.lock", "tools/bindgen", "tools/h5oina"].map((path) =>
  join(root, path),
);

/** What the generated folder was last made from. `sources` and `module` are hashes. */
interface Stamp {
  profile: Profile;
  sources: string;
  module: string;
}

const STAMP = join(GENERATED, "built.json");
const readStamp = () => (existsSync(STAMP) ? (JSON.parse(readFileSync(STAMP, "utf8")) as Stamp) : undefined);

function filesAt(path: string): string[] {
  if (statSync(path).isFile()) return [path];
  const names = readdirSync(path).filter((name) => !name.startsWith("."));
  return names.sort().flatMap((name) => filesAt(join(path, name)));
}

function hashOf(paths: string[]): string {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesAt)) hash.update(readFileSync(file));
  return hash.digest("hex");
}

/** Each package, with the folder that its bindings go in. */
const MODULES = [
  { name: "transect", folder: GENERATED },
  { name: "transect-h5oina", folder: GENERATED_READER },
];

export function buildEngine(profile: Profile): void {
  const sources = hashOf(SOURCES);
  const built = MODULES.map(({ name, folder }) => {
    cargoForWasm("rustc", "--locked", "--package", name, "--lib", "--profile", profile, "--crate-type", "cdylib");
    return { path: wasmModule(profile, name.replace("-", "_")), folder };
  });
  const module = hashOf([...built.map(({ path }) => path), join(root, "tools/bindgen")]);
  for (const { path, folder } of readStamp()?.module === module ? [] : built) {
    // All that is in the folder goes into the site, so nothing may be left from an earlier build.
    rmSync(folder, { recursive: true, force: true });
    const bindgen = ["run", "--locked", "--quiet", "--package", "transect-bindgen", "--example", "bindgen"];
    const isSplit = folder === GENERATED && profile === "site";
    cargo(...bindgen, "--", path, folder, ...(isSplit ? ["--split"] : []));
  }
  writeFileSync(STAMP, JSON.stringify({ profile, sources, module } satisfies Stamp));
}

/** For work that either engine will do for. Keeps one that is up to date, or builds the quick one; says which it is. */
export function ensureEngine(): Profile {
  const stamp = readStamp();
  if (stamp?.sources === hashOf(SOURCES)) return stamp.profile;
  buildEngine("quick");
  return "quick";
}
