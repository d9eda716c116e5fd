/** What is picked out over the 3D view: a feature, or the faces of a gradient. */

import { computed, effect, signal, untracked } from "@preact/signals";
import type { Vec3 } from "../base/space.ts";
import type { Workspace } from "../workspace/workspace.ts";

export interface FacePicking {
  id: string;
  region: string;
  /** Of the list that is being picked for. */
  label: string;
  pick(ray: [Vec3, Vec3]): void;
}

export function createHighlightStore({ models: { opened }, view: { isCut, regionStyles } }: Workspace) {
  const selectedFeature = signal<{ name: string; isRegion: boolean } | undefined>(undefined);
  /** The lists of faces whose forms are open. */
  const shownFaces = signal<{ path: string[]; tone: string }[]>([]);
  /** While it is set, a click on the part picks a face and not a point. */
  const facePicking = signal<FacePicking | undefined>(undefined);

  const received = computed(() => opened.value?.received);

  const stopClearing = effect(() => {
    if (!received.value) return;
    selectedFeature.value = undefined;
    facePicking.value = undefined;
  });

  // Every face of the region must be in reach, so for that time the part is whole and the rest is see-through.
  const stopUncovering = effect(() => {
    const region = facePicking.value?.region;
    if (region === undefined) return;
    return untracked(() => {
      const wasCut = isCut.value;
      const styles = regionStyles.value;
      const model = opened.value;
      isCut.value = false;
      regionStyles.value = model?.regions.map(({ name }) => (name === region ? "shown" : "clear")) ?? styles;
      return () => {
        if (opened.value?.received !== model?.received) return;
        isCut.value = wasCut;
        regionStyles.value = regionStyles.value.map((_, index) => styles[index] ?? "shown");
      };
    });
  });

  function dispose(): void {
    stopClearing();
    stopUncovering();
  }

  return { selectedFeature, shownFaces, facePicking, dispose };
}
