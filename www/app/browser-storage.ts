/** The browser's places to store things in: IndexedDB for records, and Web Storage for small texts. */

import { createStore, get, keys, promisifyRequest } from "idb-keyval";
import type { StorageBackend } from "../workspace/storage.ts";

/** A browser may refuse Web Storage, by throwing. */
function ifAllowed<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

const textAreas = () => [ifAllowed(() => sessionStorage), ifAllowed(() => localStorage)].flatMap((area) => area ?? []);

export function createBrowserBackend(): StorageBackend & { dispose(): void } {
  const records = createStore("transect", "records");
  const otherTabs = new BroadcastChannel("transect-inspections");
  let hasAskedToPersist = false;
  return {
    keys: () => keys<string>(records),
    get: (key) => get(key, records),
    update: (read, change) =>
      records("readwrite", async (store) => {
        // A transaction stays open while only its own requests are awaited.
        const found = await Promise.all(read.map((key) => promisifyRequest<unknown>(store.get(key))));
        try {
          for (const [key, record] of Object.entries(change(found))) {
            if (record === undefined) store.delete(key);
            else store.put(record, key);
          }
        } catch (cause) {
          store.transaction.abort();
          throw cause;
        }
        await promisifyRequest(store.transaction);
      }),
    getTexts: (key) => textAreas().flatMap((area) => ifAllowed(() => area.getItem(key)) ?? []),
    setText(key, text) {
      for (const area of textAreas()) ifAllowed(() => area.setItem(key, text));
      return ifAllowed(() => localStorage.getItem(key)) === text;
    },
    changeTexts(key, change) {
      for (const area of textAreas()) {
        ifAllowed(() => {
          const text = area.getItem(key);
          const changed = text === null ? undefined : change(text);
          if (changed === undefined) area.removeItem(key);
          else area.setItem(key, changed);
        });
      }
    },
    announce: (fingerprint) => otherTabs.postMessage(fingerprint),
    listen(listener) {
      const onMessage = ({ data }: MessageEvent<string>) => listener(data);
      otherTabs.addEventListener("message", onMessage);
      return () => otherTabs.removeEventListener("message", onMessage);
    },
    // `navigator.storage` is missing on a site without HTTPS. Firefox asks the user, so once is enough.
    askToPersist() {
      if (!hasAskedToPersist) navigator.storage?.persist?.().catch(() => false);
      hasAskedToPersist = true;
    },
    space: async () => ({
      usedBytes: (await navigator.storage?.estimate?.().catch(() => undefined))?.usage,
      isPersistent: (await navigator.storage?.persisted?.().catch(() => false)) ?? false,
    }),
    dispose() {
      otherTabs.close();
      records("readonly", ({ transaction }) => transaction.db.close()).catch(() => undefined);
    },
  };
}
