/** Stores the open model, and says how it stands to the others that this browser has seen. */

import { computed, signal } from "@preact/signals";
import type { ModelStore } from "./model.ts";
import type { ModelEntry, PageStorage } from "./storage.ts";

export function createProvenance(storage: PageStorage, { model }: ModelStore) {
  /** The fingerprint of the specification that the model, as it was opened, is an edit of. */
  const arrivedEditedFrom = signal<string | undefined>(undefined);
  /** The other stored models that have the open one's part number, the last opened first. */
  const samePart = signal<ModelEntry[]>([]);
  /** Those of them that were here first, under the same revision. */
  const namesakes = signal<ModelEntry[]>([]);

  /** What links, packages and reports say that the model on show is an edit of. */
  const editedFrom = computed(() => {
    const { fingerprint, received } = model.value;
    if (fingerprint === arrivedEditedFrom.value) return undefined;
    return fingerprint === received.fingerprint ? arrivedEditedFrom.value : received.fingerprint;
  });

  let store = () => Promise.resolve();

  /** For the batch in which another model opens. */
  function startAfresh(mark: string | undefined): void {
    const { fingerprint, partNumber, revision, source, title } = model.value;
    arrivedEditedFrom.value = mark;
    samePart.value = [];
    namesakes.value = [];
    store = () =>
      storage.storeModel({ source, title, editedFrom: arrivedEditedFrom.value }, { fingerprint, partNumber, revision });
  }

  async function lookUpRelatives(): Promise<void> {
    const { fingerprint, partNumber, revision } = model.value;
    const entries = await storage.listModels().catch(() => []);
    const own = entries.find((entry) => entry.fingerprint === fingerprint);
    arrivedEditedFrom.value ??= own?.editedFrom;
    samePart.value = entries.filter((entry) => entry !== own && partNumber && entry.partNumber === partNumber);
    namesakes.value = samePart.value.filter(
      (entry) => entry.revision === revision && entry.firstOpened <= (own?.firstOpened ?? Number.POSITIVE_INFINITY),
    );
  }

  return {
    arrivedEditedFrom,
    editedFrom,
    samePart,
    namesakes,
    startAfresh,
    lookUpRelatives,
    /** As it was opened, whatever edits have been made since. */
    storeOpenModel: () => store(),
  };
}
