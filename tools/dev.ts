/** `npm run dev`: Vite's server for the page, over a quick engine that is rebuilt whenever its sources change. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { sep } from "node:path";
import { createServer, type Plugin, type ViteDevServer } from "vite";
import { buildEngine, GENERATED, GENERATED_READER, SOURCES } from "./engine.ts";
import { ISOLATION } from "./serve.ts";
import { nodeProgram, root } from "./shell.ts";

/** An editor may write several files at one save. */
const SETTLING_MS = 100;

/** The site's service worker would answer from its cache, so the page is given one that does nothing. */
const idleServiceWorker: Plugin = {
  name: "idle-service-worker",
  configureServer(server) {
    server.middlewares.use("/service-worker.js", (_, response) => {
      response.setHeader("Content-Type", "text/javascript").end("skipWaiting();");
    });
  },
};

/** The pool's workers may load only scripts that carry the headers, and Vite sets them on none but its own. */
const isolation: Plugin = {
  name: "isolation",
  enforce: "pre",
  configureServer(server) {
    server.middlewares.use((_, response, next) => {
      response.setHeaders(new Map(Object.entries(ISOLATION)));
      next();
    });
  },
};

/**
 * For the sake of one helper, Vite adds its client to a file that imports by a computed address. In the engine's worker
 * that client would throw at each change of a style, and so stop the engine. The engine's address needs no help.
 */
const noClientInWorker: Plugin = {
  name: "no-client-in-worker",
  transform: {
    order: "post",
    filter: { id: /\/www\/engine\// },
    handler: (code) =>
      code.replace(/import \{ injectQuery as (\w+) \} from "[^"]*";/, "const $1 = (address) => address;"),
  },
};

/** In a process of its own, so that the page is still served meanwhile, and a failure ends only that build. */
async function rebuildEngine(): Promise<boolean> {
  const build = spawn(nodeProgram("tsx"), ["tools/run.ts", "engine", "--quick"], { cwd: root, stdio: "inherit" });
  const [status] = await once(build, "exit");
  return status === 0;
}

/** One build runs at a time, and edits that are made during it bring one more. */
function watchEngine({ watcher, ws, config }: ViteDevServer): void {
  let isStale = false;
  let isBuilding = false;

  async function catchUp() {
    isBuilding = true;
    let isBuilt = false;
    while (isStale) {
      await new Promise((resolve) => setTimeout(resolve, SETTLING_MS));
      isStale = false;
      config.logger.info("rebuilding the engine", { timestamp: true });
      isBuilt = await rebuildEngine();
    }
    isBuilding = false;
    const message = "The engine did not compile. The terminal says why.";
    ws.send(isBuilt ? { type: "full-reload" } : { type: "error", err: { message, stack: "" } });
  }

  watcher.add(SOURCES).on("all", (_, path) => {
    // Hidden files and those that end in a tilde are an editor's own.
    if (/[/\\]\.[^/\\]*$|~$/.test(path)) return;
    if (!SOURCES.some((source) => path === source || path.startsWith(source + sep))) return;
    isStale = true;
    if (!isBuilding) void catchUp();
  });
}

export async function dev(): Promise<void> {
  buildEngine("quick");
  const server = await createServer({
    // A missing file is then an error, as on a static server, and not the page.
    appType: "mpa",
    clearScreen: false,
    // The search for libraries reads no tsconfig.json. If it fails, the page reloads each time that it meets a new one.
    optimizeDeps: { rolldownOptions: { transform: { jsx: { importSource: "preact" } } } },
    plugins: [isolation, idleServiceWorker, noClientInWorker],
    server: {
      host: "127.0.0.1",
      port: Number(process.env.PORT ?? 5173),
      watch: { ignored: [`${GENERATED}/**`, `${GENERATED_READER}/**`] },
    },
  });
  await server.listen();
  watchEngine(server);
  console.log(`Transect is at ${server.resolvedUrls?.local[0]}`);
}
