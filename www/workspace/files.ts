/** Reads and fetches the files of a model, which may mean waiting for a conversion, a download or the user. */

import { signal } from "@preact/signals";
import type { AsyncSession, Hosted, NamedFile, Received } from "../engine/engine.ts";
import { Cancelled } from "./notices.ts";

const MAX_FILE_BYTES = 1 << 30;
const SNIFFED_BYTES = 4096;

/** What the opening of a model or a map can wait for. */
export type Wait = { cancel(): void } & (
  | { kind: "step"; name: string }
  | { kind: "map"; name: string; done: number; count: number }
  | { kind: "download"; address: URL }
  | { kind: "consent"; address: URL; fingerprint: string; agree(): void }
  | { kind: "missing"; name: string; supply(files: File[]): void }
);

const tooLarge = (name: string) => new Error(`${name} is larger than the limit of 1 GB`);

async function download(address: URL, signal: AbortSignal): Promise<Uint8Array> {
  // This mode also refuses a redirect to an origin that the user has not agreed to.
  const mode = address.origin === location.origin ? "same-origin" : "cors";
  const response = await fetch(address, { mode, signal, referrerPolicy: "no-referrer", cache: "no-cache" }).catch(
    () => {
      const causes = "the server may be out of reach, or may not let other sites read it";
      throw new Error(`the package could not be fetched: ${causes}. You can download ${address} and open the file`);
    },
  );
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status} for ${address}`);
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, onward) {
      size += chunk.length;
      if (size > MAX_FILE_BYTES) onward.error(tooLarge("the package"));
      else onward.enqueue(chunk);
    },
  });
  const content = await new Response(response.body.pipeThrough(limit)).arrayBuffer().catch((cause) => {
    throw size > MAX_FILE_BYTES ? tooLarge("the package") : cause;
  });
  return new Uint8Array(content);
}

export type FileLoader = ReturnType<typeof createFileLoader>;

export function createFileLoader(session: AsyncSession) {
  const waitingFor = signal<Wait | undefined>(undefined);

  /** Work during which `waitingFor` is shown, and which its `cancel` ends. */
  async function waitFor<T>(work: (cancel: () => void, cancelled: AbortSignal) => Promise<T>): Promise<T> {
    const control = new AbortController();
    const cancellation = new Promise<never>((_, reject) => {
      control.signal.addEventListener("abort", () => reject(control.signal.reason));
    });
    try {
      return await Promise.race([work(() => control.abort(new Cancelled()), control.signal), cancellation]);
    } finally {
      waitingFor.value = undefined;
    }
  }

  /** A STEP file comes back as 3MF, which the command line reads too. Alone, it is renamed to say so. */
  async function readFile(name: string, content: Blob, { isAlone = false } = {}): Promise<NamedFile> {
    if (content.size > MAX_FILE_BYTES) throw tooLarge(name);
    const bytes = new Uint8Array(await content.arrayBuffer());
    if (!(await session.isStep(bytes.slice(0, SNIFFED_BYTES)))) return { name, bytes };
    const solids = await waitFor(async (cancel, cancelled) => {
      waitingFor.value = { kind: "step", name, cancel };
      return (await import("./step/read.ts")).readStep(bytes, cancelled);
    });
    return { name: isAlone ? name.replace(/(\.\w+)?$/, ".3mf") : name, bytes: await session.keepSolids(solids) };
  }

  async function readFiles(files: File[], { areAlone = false } = {}): Promise<NamedFile[]> {
    const read = [];
    for (const file of files) read.push(await readFile(file.name, file, { isAlone: areAlone && files.length === 1 }));
    return read;
  }

  /** A single file stands for the one that is missing, whatever it is called. */
  async function askForFile(name: string): Promise<NamedFile[]> {
    const chosen = await waitFor(
      (cancel) => new Promise<File[]>((supply) => (waitingFor.value = { kind: "missing", name, supply, cancel })),
    );
    const files = await readFiles(chosen);
    return files.length === 1 ? files.map((file) => ({ ...file, name })) : files;
  }

  async function fetchPackage({ address: written, fingerprint }: Hosted): Promise<Received> {
    const address = new URL(written, location.href);
    if (address.origin !== location.origin) {
      await waitFor(
        (cancel) =>
          new Promise<void>((agree) => (waitingFor.value = { kind: "consent", address, fingerprint, agree, cancel })),
      );
    }
    const bytes = await waitFor((cancel, cancelled) => {
      waitingFor.value = { kind: "download", address, cancel };
      return download(address, cancelled);
    });
    return session.readHosted(bytes, fingerprint);
  }

  return { waitingFor, waitFor, readFile, readFiles, askForFile, fetchPackage };
}
