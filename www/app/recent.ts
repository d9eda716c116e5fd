/** The models and inspections that this browser holds, and their deletion. */

import { computed, signal } from "@preact/signals";
import type { InspectionRecord, Listing } from "../inspection/records.ts";
import type { InspectionStore } from "../inspection/store.ts";
import type { ModelEntry, Space } from "../workspace/storage.ts";
import type { Workspace } from "../workspace/workspace.ts";

export type RecentModel = ModelEntry & Listing;

export function createRecentStore({ storage, activity, notices }: Workspace, inspection: InspectionStore) {
  const { keeper } = inspection;
  /** Undefined until they have been listed. */
  const models = signal<RecentModel[] | undefined>(undefined);
  const space = signal<Space | undefined>(undefined);
  /** What this tab has deleted, the latest last. */
  const deletions = signal<{ name: string; restore(): Promise<unknown> }[]>([]);

  async function list(): Promise<void> {
    await inspection.whenChanged();
    const listed: RecentModel[] = [];
    for (const entry of await storage.listModels().catch(() => []))
      listed.push({ ...entry, ...(await keeper.list(entry.fingerprint)) });
    models.value = listed;
    space.value = await storage.backend.space();
  }

  function attempt(failure: string, work: () => Promise<void>): Promise<void> {
    return activity.busyWith(async () => {
      try {
        await inspection.whenChanged();
        await work();
        await inspection.refresh();
        await list();
      } catch (cause) {
        notices.reportProblem(failure, cause);
      }
    });
  }

  const remove = (name: string, work: () => Promise<() => Promise<unknown>>) =>
    attempt(`Cannot delete ${name}`, async () => {
      const restore = await work();
      deletions.value = [...deletions.value, { name, restore }];
    });

  return {
    models,
    space,
    lastDeleted: computed(() => deletions.value.at(-1)?.name),
    /** Keeps the list up to date, until the function that it gives is called. */
    watch(): () => void {
      activity.busyWith(list);
      const stop = storage.backend.listen(() => activity.busyWith(list));
      return () => {
        stop();
        models.value = undefined;
      };
    },
    deleteModel: ({ fingerprint, title }: ModelEntry) => remove(title, () => storage.deleteModel(fingerprint)),
    deleteInspection: (record: InspectionRecord, name: string) => remove(name, () => keeper.remove(record)),
    undoDeletion: () =>
      attempt("Cannot undo that", async () => {
        const last = deletions.value.at(-1);
        await last?.restore();
        deletions.value = deletions.value.filter((other) => other !== last);
      }),
  };
}
