/**
 * The large files of an inspection, such as maps. A document names each by its digest, so that it stays small enough
 * to send, compare and store at every change. The worker is given the bytes once, before the first call that names them.
 */

const PREFIX = "sha256:";

/** Gives a file's bytes, or undefined if this browser no longer has them. */
export type ContentSource = (digest: string) => Promise<Uint8Array | undefined>;

/** The digests that stand for contents anywhere in a value. */
export function digestsIn(value: unknown): string[] {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return [];
  const { content } = value as { content?: unknown };
  const own = typeof content === "string" && content.startsWith(PREFIX) ? [content.slice(PREFIX.length)] : [];
  return [...own, ...Object.values(value).flatMap(digestsIn)];
}

/** Every stored inspection of a model is checked by renaming it, which must not load all their maps. */
const readsNoFile = (method: string, [, change]: unknown[]) =>
  method === "changeInspection" && Reflect.get(Object(change), "kind") === "rename";

export type ContentSupply = ReturnType<typeof createContentSupply>;

/** `send` calls the worker directly. */
export function createContentSupply(send: (method: string, args: unknown[]) => Promise<unknown>) {
  let source: ContentSource = async () => undefined;
  /** What the worker is being given, and with no promise what it has. */
  const given = new Map<string, Promise<unknown> | undefined>();

  /** Says whether the worker then has them. If not, the engine says which file is lost. */
  async function give(digest: string): Promise<boolean> {
    if (await send("hasContent", [digest])) return true;
    const bytes = await source(digest);
    if (bytes) await send("giveContent", [bytes]);
    return bytes !== undefined;
  }

  function start(digest: string): void {
    const giving: Promise<void> = give(digest)
      .catch(() => false)
      .then((isGiven) => {
        if (given.get(digest) !== giving) return;
        if (isGiven) given.set(digest, undefined);
        else given.delete(digest);
      });
    given.set(digest, giving);
  }

  return {
    setSource(next: ContentSource): void {
      source = next;
    },
    /** What a call with these arguments must wait for. If that is nothing it keeps its place among the calls. */
    supplyFor(method: string, args: unknown[]): Promise<unknown> | undefined {
      const digests = readsNoFile(method, args) ? [] : digestsIn(args);
      for (const digest of digests) if (!given.has(digest)) start(digest);
      const waits = digests.flatMap((digest) => given.get(digest) ?? []);
      return waits.length > 0 ? Promise.all(waits) : undefined;
    },
    /** Frees the worker's memory. They are given again if they are named again. */
    release(digests: string[]): void {
      if (digests.length === 0) return;
      for (const digest of digests) given.delete(digest);
      send("dropContents", [digests]).catch(() => {});
    },
    /** For when the worker is replaced. */
    forget: () => given.clear(),
  };
}
