/** Keeps the large files that inspections name by their digests, each once for a model. */

import { digestsIn } from "../engine/contents.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { InspectionRecord } from "./records.ts";

/** Another tab stores a file a moment before the record that names it, so a newer one is never swept away. */
const SETTLED_MS = 60_000;

interface StoredContent {
  bytes: Blob;
  /** In milliseconds since 1970. */
  stored: number;
}

/** With the fingerprint second, it is deleted and restored along with its model. */
const keyOf = (fingerprint: string, digest: string) => `content:${fingerprint}:${digest}`;

export function createContentStore({ engine, storage: { backend } }: Workspace) {
  /** Those that storage refused, and those that it has dropped but Undo may want. */
  const inTab = new Map<string, Blob>();
  /** The keys that this tab has written. */
  const written = new Set<string>();

  async function find(digest: string): Promise<Blob | undefined> {
    if (inTab.has(digest)) return inTab.get(digest);
    const key = (await backend.keys()).find((key) => key.startsWith("content:") && key.endsWith(`:${digest}`));
    return key === undefined ? undefined : (await backend.get<StoredContent>(key))?.bytes;
  }

  engine.contents.setSource(async (digest) => {
    const bytes = await find(digest);
    return bytes && new Uint8Array(await bytes.arrayBuffer());
  });

  async function fromWorker(digest: string): Promise<Blob | undefined> {
    const bytes = await engine.session.heldContent(digest);
    return bytes && new Blob([bytes]);
  }

  /** Stores the files that a record names. If storage refuses, they stay in this tab. */
  async function keepContents({ fingerprint, document }: InspectionRecord): Promise<void> {
    const named = new Set(digestsIn(document));
    if (named.size === 0) return;
    const keys = await backend.keys().catch((): string[] => []);
    const lacking = [...named].filter((digest) => !keys.includes(keyOf(fingerprint, digest)));
    for (const digest of lacking) {
      const bytes = (await find(digest).catch(() => undefined)) ?? (await fromWorker(digest));
      if (bytes) inTab.set(digest, bytes);
    }
    for (const digest of lacking.filter((digest) => inTab.has(digest))) {
      const key = keyOf(fingerprint, digest);
      await backend.update([], () => ({ [key]: { bytes: inTab.get(digest), stored: Date.now() } }));
      written.add(key);
      inTab.delete(digest);
    }
  }

  /** Deletes a model's files that none of its stored inspections names, not even one that cannot be opened. */
  async function sweepContents(fingerprint: string): Promise<void> {
    const keys = await backend.keys();
    const own = keys.filter((key) => key.startsWith(keyOf(fingerprint, "")));
    if (own.length === 0) return;
    const records = keys.filter((key) => key.startsWith(`inspection:${fingerprint}:`));
    await backend.update([...records, ...own], (found) => {
      const named = found.slice(0, records.length).flatMap(digestsIn);
      const swept = own.filter((key, place) => {
        const digest = key.slice(keyOf(fingerprint, "").length);
        const content = found[records.length + place] as StoredContent | undefined;
        if (!content || named.includes(digest)) return false;
        if (!written.has(key) && Date.now() - content.stored < SETTLED_MS) return false;
        inTab.set(digest, content.bytes);
        return true;
      });
      return Object.fromEntries(swept.map((key) => [key, undefined]));
    });
  }

  return { keepContents, sweepContents };
}
