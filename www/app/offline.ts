/** The page's side of the service worker: threads on any server, working offline, and new versions. */

import { effect } from "@preact/signals";
import type { Workspace } from "../workspace/workspace.ts";

const RELOADED = "transect:reloaded";
const REGISTER_TIMEOUT_MS = 10_000;
/** How long the engine must have been idle before the rest of the site is fetched. */
const QUIET_MS = 1000;
const UPDATE_MS = 3_600_000;

/** Undefined where a browser has no service workers or refuses them, as on plain HTTP. */
async function register(): Promise<ServiceWorkerRegistration | undefined> {
  try {
    return await navigator.serviceWorker.register("./service-worker.js");
  } catch {
    return undefined;
  }
}

/** Reloads once, before there is any work to lose, if that will bring threads. Says whether it did. */
export async function reloadForThreads(): Promise<boolean> {
  try {
    if (crossOriginIsolated) sessionStorage.removeItem(RELOADED);
    if (crossOriginIsolated || sessionStorage.getItem(RELOADED)) return false;
    const ready = register().then((found) => found && navigator.serviceWorker.ready);
    if (!(await Promise.race([ready, new Promise((resolve) => setTimeout(resolve, REGISTER_TIMEOUT_MS))])))
      return false;
    sessionStorage.setItem(RELOADED, "yes");
    location.reload();
    return true;
  } catch {
    // Without storage there is nothing to stop a loop of reloads.
    return false;
  }
}

function afterFirstPicture({ models, activity, engine }: Workspace): Promise<void> {
  return new Promise((resolve) => {
    const stop = effect(() => {
      if (!models.opened.value || activity.isBusy.value || engine.threads.value === undefined) return undefined;
      const timer = setTimeout(() => resolve(stop()), QUIET_MS);
      return () => clearTimeout(timer);
    });
  });
}

/** Has the site stored, and watches for new versions. A document has one service worker, so this is for its whole life. */
export async function storeForOffline(workspace: Workspace): Promise<void> {
  const { notify } = workspace.notices;
  const ownVersion = document.querySelector<HTMLMetaElement>("meta[name=transect-build]")?.content;
  // Not before, so that it does not take over while the engine's workers are being loaded.
  await afterFirstPicture(workspace);
  const found = await register();
  if (!found) return;
  const { serviceWorker } = navigator;
  const ask = async () => (await serviceWorker.ready).active?.postMessage("store");
  let wasCurrent = false;
  serviceWorker.onmessage = ({ data: version }) => {
    // A page that is newer than the worker hears of the old version first.
    if (version !== ownVersion && wasCurrent) notify("A newer Transect is ready. Reload to use it; your work is kept.");
    wasCurrent ||= version === ownVersion;
    document.documentElement.toggleAttribute("data-offline-ready", wasCurrent);
  };
  serviceWorker.oncontrollerchange = ask;
  addEventListener("online", ask);
  setInterval(() => found.update().catch(() => undefined), UPDATE_MS);
  await ask();
}
