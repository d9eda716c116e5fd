/**
 * Keeps the site for use offline, and adds the headers that threads need where the server sets none.
 * It touches only the site's own files, and never the user's work.
 */

declare const self: ServiceWorkerGlobalScope;
/** Written in by the build. Every name but the page's follows its file's content. */
declare const SITE: { version: string; files: string[] };

const PAGE = "index.html";
/** An inspector needs neither the editor nor the readers of STEP and HDF5 at first, so each is stored only once it has been used. */
const ON_USE = /assets\/(occt-import-js|Editor|h5oina-worker|transect_h5oina_bg)-/;
/** A network that is slower than this is treated as absent. */
const NETWORK_TIMEOUT_MS = 4000;

const { scope } = self.registration;
const prefix = `transect ${scope} `;
const ownCache = () => caches.open(prefix + SITE.version);

async function storeSite(): Promise<void> {
  const cache = await ownCache();
  for (const file of SITE.files.filter((name) => name !== PAGE && !ON_USE.test(name))) {
    if (!(await cache.match(scope + file, { ignoreVary: true }))) await cache.add(scope + file);
  }
  // Last, and only if it is this version's, so that a stored page always has all that it needs.
  if (await cache.match(scope + PAGE, { ignoreVary: true })) return;
  const page = await fetch(scope + PAGE, { cache: "reload" });
  if (!page.ok || !(await page.clone().text()).includes(SITE.version)) throw new Error("the site is being replaced");
  await cache.put(scope + PAGE, page);
}

/** The version before this one stays, for tabs that still run it. */
async function forgetOldVersions(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== prefix + SITE.version);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
}

/** The server's page comes first, so that a reload gets a new version at once. */
async function page(request: Request): Promise<Response> {
  const stored = await ownCache()
    .then((cache) => cache.match(scope + PAGE, { ignoreVary: true }))
    .catch(() => undefined);
  const fresh = fetch(request.url, { cache: "no-cache", redirect: "manual" });
  if (!stored) return fresh;
  const late = new Promise<Response>((resolve) => setTimeout(resolve, NETWORK_TIMEOUT_MS, stored));
  const usable = (response: Response) => (response.ok || response.type === "opaqueredirect" ? response : stored);
  return Promise.race([fresh.then(usable, () => stored), late]);
}

async function file(request: Request): Promise<Response> {
  const stored = await caches.match(request.url, { ignoreVary: true }).catch(() => undefined);
  const response = stored ?? (await fetch(request));
  if (response.ok && ON_USE.test(request.url)) {
    const copy = response.clone();
    await ownCache()
      .then((cache) => cache.put(request.url, copy))
      .catch(() => undefined);
  }
  return response;
}

function isolated(response: Response): Response {
  if (!response.ok) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return new Response(response.body, { status: response.status, headers });
}

// A first version starts at once, for the sake of the headers. A later one takes over only when it is whole.
self.addEventListener("install", (event) => {
  event.waitUntil((self.registration.active ? storeSite() : Promise.resolve()).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => {
  event.waitUntil(Promise.allSettled([self.clients.claim(), forgetOldVersions()]));
});

// The page asks once it has drawn, so that storing does not hold up the first picture.
self.addEventListener("message", (event) => {
  event.waitUntil(storeSite().then(() => event.source?.postMessage(SITE.version)));
});

self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(scope)) return;
  const path = request.url.slice(scope.length).replace(/[?#].*/s, "");
  if (path === "" || path === PAGE) event.respondWith(page(request).then(isolated));
  else if (/^(assets|engine-\w+)\//.test(path) || SITE.files.includes(path)) {
    event.respondWith(file(request).then(isolated));
  }
});

export {};
