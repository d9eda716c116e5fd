/** Reads the files of an element map, one at a time. */

import { digestsIn } from "../../engine/contents.ts";
import type { StoredFile } from "../../engine/engine.ts";
import { readH5oina } from "../../engine/h5oina.ts";
import { Cancelled } from "../../workspace/notices.ts";
import type { Workspace } from "../../workspace/workspace.ts";

const SNIFFED_BYTES = 1 << 16;
/** The engine has the same limit, but should not be sent gigabytes to apply it. */
const MAX_BYTES = 256 << 20;

async function bytesOf(file: File, cancelled: AbortSignal): Promise<Uint8Array> {
  // An .h5oina may be any size, since only its maps are read.
  if ((await file.slice(1, 4).text()) === "HDF") return readH5oina(file, cancelled);
  if (file.size > MAX_BYTES) throw new Error("a file of a map can have at most 256 MB");
  return new Uint8Array(await file.arrayBuffer());
}

export function createMapReader({ engine, files: { waitFor, waitingFor }, notices }: Workspace) {
  const { session } = engine;

  async function mapFilesAmong(files: File[]): Promise<File[]> {
    const isOfMap = async (file: File) =>
      session.isMapFile(file.name, new Uint8Array(await file.slice(0, SNIFFED_BYTES).arrayBuffer()));
    const answers = await Promise.all(files.map(isOfMap));
    return files.filter((_, place) => answers[place]);
  }

  /** If one file cannot be read, none is used: the others would be a map that lacks an element. */
  async function readMap(files: File[]): Promise<StoredFile | undefined> {
    const read: StoredFile[] = [];
    async function readEach(cancel: () => void, cancelled: AbortSignal): Promise<StoredFile> {
      try {
        for (const [done, file] of files.entries()) {
          waitingFor.value = { kind: "map", name: file.name, done, count: files.length, cancel };
          read.push(await session.prepareMapFile(file.name, await bytesOf(file, cancelled)));
          cancelled.throwIfAborted();
        }
        return await session.joinMapFiles(read);
      } catch (cause) {
        engine.contents.release(digestsIn(read));
        throw cause;
      }
    }
    try {
      return await waitFor(readEach);
    } catch (cause) {
      if (!(cause instanceof Cancelled)) notices.reportProblem(`Cannot read ${files[read.length]?.name}`, cause);
      return undefined;
    }
  }

  return { mapFilesAmong, readMap };
}
