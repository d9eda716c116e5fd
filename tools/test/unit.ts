/** The unit tests of TypeScript, in Vitest. */

import { relative } from "node:path";
import { nodeProgram, output, root, tool } from "../shell.ts";
import type { Filter } from "./filter.ts";

interface Listed {
  name: string;
  file: string;
  location: { line: number };
}

/** Each as `file:line`. */
function chosen(filter: Filter): string[] | undefined {
  const json = output(nodeProgram("vitest"), ["list", "--json", "--includeTaskLocation"]);
  if (json === undefined) return undefined;
  const wanted = (JSON.parse(json) as Listed[]).filter(({ file, name }) => filter(relative(root, file), name));
  return [...new Set(wanted.map(({ file, location }) => `${file}:${location.line}`))];
}

/** Runs those that the filter wants, or all without one. Says whether there were any. */
export function unitTests(filter: Filter | undefined): boolean {
  // If they cannot be listed, a run of them all shows why.
  const places = filter && chosen(filter);
  if (places?.length === 0) return false;
  tool("vitest", "run", ...(places ?? []));
  return true;
}
