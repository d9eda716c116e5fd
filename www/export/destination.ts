/** Where the chunks of an export go. Nothing appears under the file's name until it is complete. */

import { download } from "../widgets/download.ts";

export interface Destination {
  write(bytes: Uint8Array<ArrayBuffer>): Promise<void>;
  finish(): Promise<void>;
  discard(): Promise<void>;
}

declare global {
  interface Window {
    showSaveFilePicker?(options: { suggestedName: string }): Promise<FileSystemFileHandle>;
  }
  interface FileSystemFileHandle {
    remove?(): Promise<void>;
  }
}

/** A file that is expected to be smaller than this is put together in memory. */
const SMALL_BYTES = 16e6;
/** A mesh may come to this many times its estimate. */
const HEADROOM = 4;
const FOLDER = "transect-exports";
/** How long the browser gets to copy a finished file to the downloads. */
const KEEP_MS = 10 * 60_000;

const scratchFolder = async () => (await navigator.storage.getDirectory()).getDirectoryHandle(FOLDER, { create: true });

function inMemory(name: string): Destination {
  const chunks: Blob[] = [];
  return {
    write: async (bytes) => void chunks.push(new Blob([bytes])),
    finish: async () => download(name, new Blob(chunks)),
    discard: async () => void chunks.splice(0),
  };
}

/** Removes the copies that closed tabs left behind. An open tab holds a lock on its own. */
export async function removeLeftovers(): Promise<void> {
  try {
    const folder = await scratchFolder();
    for await (const key of folder.keys()) {
      await navigator.locks.request(key, { ifAvailable: true }, (lock) => lock && folder.removeEntry(key));
    }
  } catch {
    // Without such storage there are none.
  }
}

/** In the site's private storage on disk, from where it is downloaded. */
async function inScratch(name: string): Promise<Destination> {
  const [folder, key] = [await scratchFolder(), crypto.randomUUID()];
  const unlock = await new Promise<() => void>((granted) =>
    navigator.locks.request(key, () => new Promise<void>((release) => granted(release))),
  );
  const remove = () => folder.removeEntry(key).finally(unlock);
  const handle = await folder.getFileHandle(key, { create: true });
  const stream = await handle.createWritable();
  return {
    write: (bytes) => stream.write(bytes),
    async finish() {
      await stream.close();
      download(name, await handle.getFile());
      setTimeout(() => remove().catch(() => undefined), KEEP_MS);
    },
    discard: () => stream.abort().finally(remove),
  };
}

/** The browser writes beside the file, and replaces it only at the end. */
async function inChosenFile(handle: FileSystemFileHandle): Promise<Destination> {
  const stream = await handle.createWritable();
  return {
    write: (bytes) => stream.write(bytes),
    finish: () => stream.close(),
    async discard() {
      await stream.abort();
      if ((await handle.getFile()).size === 0) await handle.remove?.();
    },
  };
}

/** Nothing if the user was asked for a place and declined. */
export async function destinationFor(name: string, estimatedBytes: number): Promise<Destination | undefined> {
  if (estimatedBytes < SMALL_BYTES) return inMemory(name);
  await removeLeftovers();
  const { quota = 0, usage = 0 } = (await navigator.storage?.estimate().catch(() => undefined)) ?? {};
  if (quota - usage > HEADROOM * estimatedBytes || !window.showSaveFilePicker) {
    return inScratch(name).catch(() => inMemory(name));
  }
  try {
    return await inChosenFile(await window.showSaveFilePicker({ suggestedName: name }));
  } catch (cause) {
    if (cause instanceof DOMException && cause.name === "AbortError") return undefined;
    throw cause;
  }
}
