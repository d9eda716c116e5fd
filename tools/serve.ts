/** Serves the built site on loopback. */

import { once } from "node:events";
import { createServer, type Server } from "node:http";
import sirv from "sirv";

/** Browsers allow shared memory, and so threads, only to pages that send these. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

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
