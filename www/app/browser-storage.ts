/** The browser's places to store things in: IndexedDB for records, and Web Storage for small texts. */

import { createStore, get, set, update } from "idb-keyval";
import type { StorageBackend } from "../workspace/storage.ts";

/** A browser may refuse Web Storage, by throwing. */
function ifAllowed<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function createBrowserBackend(): StorageBackend & { dispose(): void } {
  const records = createStore("transect", "records");
  const otherTabs = new BroadcastChannel("transect-readings");
  return {
    get: (key) => get(key, records),
    set: (key, record) => set(key, record, records),
    update: (key, change) => update(key, change, records),
    // This tab's own text if it has one, and otherwise the last that any tab wrote.
    getText: (key) => ifAllowed(() => sessionStorage.getItem(key) ?? localStorage.getItem(key) ?? undefined),
    setText(key, text) {
      ifAllowed(() => sessionStorage.setItem(key, text));
      ifAllowed(() => localStorage.setItem(key, text));
      return ifAllowed(() => localStorage.getItem(key)) === text;
    },
    announce: (fingerprint) => otherTabs.postMessage(fingerprint),
    listen(listener) {
      const onMessage = ({ data }: MessageEvent<string>) => listener(data);
      otherTabs.addEventListener("message", onMessage);
      return () => otherTabs.removeEventListener("message", onMessage);
    },
    dispose() {
      otherTabs.close();
      records("readonly", ({ transaction }) => transaction.db.close()).catch(() => undefined);
    },
  };
}
