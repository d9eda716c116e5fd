/** The licences of the libraries that are built into the site, from the files that they come with. */

import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { cargoOutput } from "./rust.ts";
import { root } from "./shell.ts";

interface Library {
  name: string;
  version: string;
  license: string | null;
  folder: string;
  authors?: string[];
}

interface Metadata {
  packages: (Omit<Library, "folder"> & { manifest_path: string })[];
}

const PREFACE = `Transect is under the MIT licence or the Apache License 2.0, as you choose.
This site also holds the libraries below, each under its own terms.`;

function crates(): Library[] {
  const platform = "wasm32-unknown-unknown";
  const asBuilt = [
    "--locked",
    "--no-default-features",
    "-p",
    "transect",
    "-p",
    "transect-h5oina",
    "--target",
    platform,
  ];
  const tree = cargoOutput("tree", ...asBuilt, "-e", "normal,no-proc-macro", "--prefix", "none");
  const used = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const about = cargoOutput("metadata", "--locked", "--format-version", "1", "--filter-platform", platform);
  return (JSON.parse(about) as Metadata).packages
    .filter(({ name, version }) => !name.startsWith("transect") && used.has(`${name} v${version}`))
    .map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

function packages(paths: Iterable<string>): Library[] {
  const folders = new Set([...paths].flatMap((path) => path.match(/node_modules\/(@[^/]+\/)?[^/]+/g)?.at(-1) ?? []));
  return [...folders].sort().map((name) => {
    const folder = join(root, name);
    return { ...(JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Library), authors: [], folder };
  });
}

function terms({ folder, license, authors = [] }: Library): string[] {
  const paths = readdirSync(folder)
    .filter((name) => /^(licen[cs]e|copying|copyright|notice|unlicense)/i.test(name))
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
  const texts = paths.map((path) => readFileSync(path, "utf8").replaceAll("\r", "").trim());
  return texts.length > 0 ? texts : [`Licence: ${license}. ${authors.join(", ")}`.trim()];
}

/** `paths` are those of the files that went into the page. Libraries with the same text share it. */
export function notices(paths: Iterable<string>): string {
  const users = new Map<string, string[]>();
  for (const library of [...packages(paths), ...crates()]) {
    const title = `${library.name} ${library.version} (${library.license})`;
    for (const text of terms(library)) users.set(text, [...(users.get(text) ?? []), title]);
  }
  const entries = [...users].map(([text, titles]) => `${"=".repeat(80)}\n${titles.join("\n")}\n\n${text}`);
  return `${[PREFACE, ...entries].join("\n\n")}\n`;
}
