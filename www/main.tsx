/** The only module that does anything when it is imported. What it makes lasts as long as the document. */

import { render } from "preact";
import { App } from "./app/App.tsx";
import { browserAddress } from "./app/address.ts";
import { createBrowserBackend } from "./app/browser-storage.ts";
import { reloadForThreads, storeForOffline } from "./app/offline.ts";
import { createPage } from "./app/page.ts";
import { createEngine } from "./engine/engine.ts";

reloadForThreads().then((isReloading) => {
  if (isReloading) return;
  const page = createPage({ engine: createEngine(), backend: createBrowserBackend(), address: browserAddress });
  const root = document.getElementById("app") ?? document.body;
  root.replaceChildren();
  render(<App page={page} />, root);
  page.start();
  storeForOffline(page.workspace);
});
