/** The laboratory's profile, from which each new inspection starts. Only its own button changes it. */

import { signal } from "@preact/signals";
import { asEngineError, type Document, type LaboratoryProfile } from "../engine/engine.ts";
import { ofKnownVersion, VERSION } from "../workspace/storage.ts";
import type { Workspace } from "../workspace/workspace.ts";

const KEY = "profile";

export type ProfileStore = ReturnType<typeof createProfileStore>;

export function createProfileStore({ engine: { session }, storage: { backend }, notices: { notify } }: Workspace) {
  /** As it was when an inspection was last started, or it was last kept. */
  const profile = signal<LaboratoryProfile | undefined>(undefined);

  const inRecord = (record: unknown) => ofKnownVersion<{ profile: LaboratoryProfile }>(record)?.profile;
  const load = async () => inRecord(await backend.get(KEY).catch(() => undefined));

  /** An empty one for the open model. */
  async function newDocument(): Promise<Document> {
    try {
      const stored = await load();
      const document = await session.newInspection(stored);
      profile.value = stored;
      return document;
    } catch (cause) {
      const usual = await session.newInspection();
      notify(`Your laboratory’s profile cannot be used: ${asEngineError(cause).message}. Check the settings.`);
      return usual;
    }
  }

  /** Undefined forgets it. */
  async function storeProfile(next: LaboratoryProfile | undefined): Promise<void> {
    await backend.update([KEY], ([stored]) => {
      ofKnownVersion(stored);
      return { [KEY]: next && { version: VERSION, profile: next } };
    });
    profile.value = next;
  }

  return {
    profile,
    newDocument,
    storeProfile,
    async loadProfile() {
      profile.value = await load().catch(() => undefined);
    },
    keepAsProfile: async (document: Document) => storeProfile(await session.profileOf(document, await load())),
  };
}
