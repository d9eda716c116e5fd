/** Holds the page to the layout that `docs/architecture.md` describes. */

import { expect, test } from "vitest";

/** A folder uses only those before it. */
const FOLDERS = "offline engine base widgets examples workspace inspection viewer export editor app testing".split(" ");

const sources = Object.entries(
  import.meta.glob<string>(["./*/**/*.{ts,tsx}", "!**/*.test.ts", "!./engine/*wasm/**"], {
    query: "?raw",
    import: "default",
    eager: true,
  }),
).map(([path, text]) => ({ path: path.slice(1), text }));

/** The files that each file imports, be it for types or on demand. */
const imports = new Map(
  sources.map(({ path, text }) => {
    const written = [...text.matchAll(/(?:from |import ?\(?)"(\.[^"]+)"/g)];
    return [path, written.map(([, target = ""]) => new URL(target, `file://${path}`).pathname)];
  }),
);

const rank = (path: string) => FOLDERS.indexOf(path.split("/")[1] ?? "");

test("a folder uses only the folders before it", () => {
  expect(imports.get("/app/page.ts")).toContain("/workspace/workspace.ts");
  expect([...imports.keys()].filter((path) => rank(path) < 0)).toEqual([]);
  const upward = [...imports].flatMap(([path, targets]) =>
    targets.filter((target) => rank(target) > rank(path)).map((target) => `${path} uses ${target}`),
  );
  expect(upward).toEqual([]);
});

test("no files import each other in a ring", () => {
  const cleared = new Set<string>();
  function visit(path: string, trail: string[]): void {
    expect(trail, [...trail, path].join(" → ")).not.toContain(path);
    if (cleared.has(path)) return;
    for (const target of imports.get(path) ?? []) visit(target, [...trail, path]);
    cleared.add(path);
  }
  for (const path of imports.keys()) visit(path, []);
});

test("no module holds state, but for those that a worker starts with", () => {
  const state = /^(export )?(let |(const .* = )?(signal|computed|effect|new (BroadcastChannel|Worker))[<(]).*/gm;
  const found = sources
    .filter(({ path }) => !path.endsWith("worker.ts"))
    .flatMap(({ text }) => text.match(state) ?? []);
  expect(found).toEqual([]);
});

test("the engine's client knows nothing of components", () => {
  const users = sources.filter(({ path, text }) => path.startsWith("/engine/") && /from "preact/.test(text));
  expect(users.map(({ path }) => path)).toEqual([]);
});
