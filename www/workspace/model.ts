/** The model that is open. */

import { computed, signal } from "@preact/signals";
import { nameForFile, unitText } from "../base/format.ts";
import { distance } from "../base/space.ts";
import type { ModelSource, ModelSummary } from "../engine/engine.ts";
import { Cancelled, type NoticeStore } from "./notices.ts";

export interface OpenModel extends ModelSummary {
  source: ModelSource;
  /** The model's name, or else its file's. */
  title: string;
  /** As it was opened, and the same object through all edits. Inspections and views are stored under its fingerprint. */
  received: { fingerprint: string; source: ModelSource };
}

export interface Component {
  index: number;
  name: string;
  color: string;
}

const VOID_COLOR = "#8a939e";

export type ModelStore = ReturnType<typeof createModelStore>;

export function createModelStore({ reportProblem }: NoticeStore) {
  const opened = signal<OpenModel | undefined>(undefined);

  /** For the views, which are not shown until there is a model. */
  const model = computed(() => {
    if (!opened.value) throw new Error("no model is open");
    return opened.value;
  });

  const unit = computed(() => unitText(model.value.units));
  const partSize = computed(() => distance(...model.value.bounds));

  /** The materials, and then void if the model speaks of it. */
  const components = computed((): Component[] => {
    const { materials, namesVoid, regions } = model.value;
    const hasVoid = namesVoid || regions.some((region) => region.maxVoid !== null);
    const all = [...materials, ...(hasVoid ? [{ name: "void", color: VOID_COLOR }] : [])];
    return all.map(({ name, color }, index) => ({ index, name, color }));
  });

  /** A start for the names of saved files. */
  const fileStem = computed(() => nameForFile(model.value.title) || "part");

  /** Whether a model is being opened, or an edit applied. */
  const isOpening = signal(false);
  let queue = Promise.resolve(true);

  /**
   * Runs work that changes the engine's model, after all such work that was asked for before. If it fails, that is
   * reported under the title `failure`, and the model that was open stays. Says whether it succeeded.
   */
  function changeModel(failure: string, open: () => Promise<unknown>): Promise<boolean> {
    queue = queue.then(async () => {
      isOpening.value = true;
      try {
        await open();
        return true;
      } catch (cause) {
        if (!(cause instanceof Cancelled)) reportProblem(failure, cause);
        return false;
      } finally {
        isOpening.value = false;
      }
    });
    return queue;
  }

  /** Settles, as `changeModel` does, with the last change that was asked for. */
  const lastChange = () => queue;

  return { opened, model, unit, partSize, components, fileStem, isOpening, changeModel, lastChange };
}
