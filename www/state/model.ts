/** The model that is open. */

import { computed, signal } from "@preact/signals";
import type { ModelSource, ModelSummary } from "../engine/engine.ts";
import { unitText } from "./format.ts";
import { distance } from "./space.ts";

export interface OpenModel extends ModelSummary {
  source: ModelSource;
  /** The model's name, or else its file's. */
  title: string;
  /** As it was opened, and the same object through all edits. Readings and views are stored under its fingerprint. */
  received: { fingerprint: string; source: ModelSource };
}

export interface Component {
  index: number;
  name: string;
  color: string;
}

const VOID_COLOR = "#8a939e";

export const opened = signal<OpenModel | undefined>(undefined);

/** For the views, which are not shown until there is a model. */
export const model = computed(() => {
  if (!opened.value) throw new Error("no model is open");
  return opened.value;
});

export const unit = computed(() => unitText(model.value.units));
export const partSize = computed(() => distance(...model.value.bounds));

/** The materials, and then void if the model speaks of it. */
export const components = computed((): Component[] => {
  const { materials, namesVoid, regions } = model.value;
  const hasVoid = namesVoid || regions.some((region) => region.maxVoid !== null);
  const all = [...materials, ...(hasVoid ? [{ name: "void", color: VOID_COLOR }] : [])];
  return all.map(({ name, color }, index) => ({ index, name, color }));
});

/** A start for the names of saved files. */
export const fileStem = computed(
  () =>
    model.value.title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 60) || "part",
);
