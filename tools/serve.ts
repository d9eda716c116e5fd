/** Serves the built site on loopback. */

import { once } from "node:events";
import { createServer, type Server } from "node:http";
import sirv from "sirv";

/** Browsers allow shared memory, and so threads, only to pages that send these. */
export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

export const DEFAULT_PORT = 4173;

export interface Site {
  address: string;
  server: Server;
}

/** Takes any free port if the one asked for is taken, or is 0. */
export async function serve(folder: string, { port = 0, isolated = true } = {}): Promise<Site> {
  const files = sirv(folder, { dev: true });
  const server = createServer((request, response) => {
    if (isolated) response.setHeaders(new Map(Object.entries(ISOLATION)));
    files(request, response);
  });
  const listen = (on: number) => once(server.listen(on, "127.0.0.1"), "listening");
  await listen(port).catch(() => listen(0));
  const bound = server.address();
  return { server, address: `http://127.0.0.1:${typeof bound === "object" ? bound?.port : port}/` };
}

/** Serves the site for a person, on the port that they asked for or the usual one. */
export async function announce(folder: string, asked = process.env.PORT ?? String(DEFAULT_PORT)): Promise<void> {
  const port = Number(asked);
  if (!/^\d+$/.test(asked) || port > 65_535) throw new Error(`The port must be from 0 to 65535, and not "${asked}".`);
  const { address } = await serve(folder, { port });
  if (port !== 0 && !address.endsWith(`:${port}/`)) {
    console.log(`Port ${port} is taken. A browser keeps its readings apart for each port.`);
  }
  console.log(`Transect is at ${address}`);
}
