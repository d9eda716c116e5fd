/** Whether a part that has hexahedral meshes is shown as its elements, or as the struts in them. */

import { computed } from "@preact/signals";
import type { Shading } from "../engine/engine.ts";
import { isOneOf } from "../workspace/saved-view.ts";
import type { Workspace } from "../workspace/workspace.ts";

export function createScaleStore(workspace: Workspace) {
  const { session } = workspace.engine;
  const { model } = workspace.models;
  const { savedField } = workspace.savedView;
  const { shading } = workspace.view;

  const chosenScale = savedField<"small" | "large">("scale", () => "small", isOneOf("small", "large"));
  const isLargeScale = computed(() => chosenScale.value === "large" && model.value.hexmeshes.length > 0);

  /** The elements' colours take the place of mixed shades. */
  const shadingAtScale = computed(
    (): Shading => (isLargeScale.value && shading.value.kind === "mixed" ? { kind: "elements" } : shading.value),
  );

  const { answer: hexmeshDetails, dispose } = workspace.queries.query(
    () => model.value.hexmeshes.length > 0 || undefined,
    () => session.hexmeshes(),
  );

  /** The equivalent materials that are being shown, for a legend. */
  const shownEquivalents = computed(() => {
    const all = isLargeScale.value ? (hexmeshDetails.value ?? []).flatMap((mesh) => mesh.equivalents) : [];
    const lattices = all.filter(({ radius, name, material }) => radius !== null || name !== material);
    return [...new Map(lattices.map(({ name, color }) => [name, { name, color }])).values()];
  });

  return { chosenScale, isLargeScale, shadingAtScale, hexmeshDetails, shownEquivalents, dispose };
}
