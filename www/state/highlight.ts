/** What is picked out over the 3D view: a feature, or the faces of a gradient. */

import { computed, effect, signal, untracked } from "@preact/signals";
import { opened } from "./model.ts";
import type { Vec3 } from "./space.ts";
import { isCut, regionStyles } from "./view.ts";

export interface Picking {
  id: string;
  region: string;
  /** Of the list that is being picked for. */
  label: string;
  pick(ray: [Vec3, Vec3]): void;
}

export const selectedFeature = signal<{ name: string; isRegion: boolean } | undefined>(undefined);
/** The lists of faces whose forms are open. */
export const shownFaces = signal<{ path: string[]; tone: string }[]>([]);
/** While it is set, a click on the part picks a face and not a point. */
export const picking = signal<Picking | undefined>(undefined);

const received = computed(() => opened.value?.received);

effect(() => {
  if (!received.value) return;
  selectedFeature.value = undefined;
  picking.value = undefined;
});

// Every face of the region must be in reach, so for that time the part is whole and the rest is see-through.
effect(() => {
  const region = picking.value?.region;
  if (region === undefined) return;
  return untracked(() => {
    const [wasCut, styles, model] = [isCut.value, regionStyles.value, opened.value];
    isCut.value = false;
    regionStyles.value = model?.regions.map(({ name }) => (name === region ? "shown" : "clear")) ?? styles;
    return () => {
      if (opened.value?.received !== model?.received) return;
      isCut.value = wasCut;
      regionStyles.value = regionStyles.value.map((_, index) => styles[index] ?? "shown");
    };
  });
});
