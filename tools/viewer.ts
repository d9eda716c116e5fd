#!/usr/bin/env node
/** The `transect-viewer` command of the installed package. It is bundled, and so needs only Node. */

import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { announce, DEFAULT_PORT } from "./serve.ts";

const USAGE = `Usage: transect-viewer [--port N]

Serves Transect to this computer alone, and prints its address.
The port is ${DEFAULT_PORT} unless --port or PORT says otherwise; 0 takes any free one.`;

try {
  const { values } = parseArgs({ options: { port: { type: "string" }, help: { type: "boolean", short: "h" } } });
  if (values.help) console.log(USAGE);
  else await announce(fileURLToPath(new URL(/* @vite-ignore */ "../dist", import.meta.url)), values.port);
} catch (cause) {
  console.error(`${cause instanceof Error ? cause.message : cause}\n\n${USAGE}`);
  process.exitCode = 2;
}
