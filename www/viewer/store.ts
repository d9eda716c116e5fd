/** The state that only the pictures and the list of regions need. The plane, point and camera are the workspace's. */

import { computed } from "@preact/signals";
import type { Unit } from "../engine/engine.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { createHighlightStore } from "./highlight.ts";
import { createPlotZoom } from "./plots/zoom.ts";
import { createScaleStore } from "./scale.ts";

/** The changes to the model that the list of regions offers, and that other parts of the page carry out. */
export interface ModelActions {
  reopenInUnit(unit: Unit): void;
  changeSetting(path: string[], value: string): void;
}

export type ViewerStore = ReturnType<typeof createViewerStore>;

export function createViewerStore(workspace: Workspace, actions: ModelActions) {
  const highlights = createHighlightStore(workspace);
  const scale = createScaleStore(workspace);
  const featuresByName = computed(() => {
    const features = workspace.models.model.value.features.filter(({ kind }) => kind !== "region");
    return new Map(features.map((feature) => [feature.name, feature]));
  });
  return {
    ...highlights,
    ...scale,
    ...createPlotZoom(workspace.view),
    ...actions,
    featuresByName,
    dispose() {
      highlights.dispose();
      scale.dispose();
    },
  };
}
