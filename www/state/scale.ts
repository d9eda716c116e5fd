/** Whether a part that has hexahedral meshes is shown as its elements, or as the struts in them. */

import { computed } from "@preact/signals";
import { engine, type Shading } from "../engine/engine.ts";
import { isOneOf, kept } from "./kept.ts";
import { model } from "./model.ts";
import { query } from "./query.ts";
import { shading } from "./view.ts";

export const chosenScale = kept<"small" | "large">("scale", () => "small", isOneOf("small", "large"));
export const isLargeScale = computed(() => chosenScale.value === "large" && model.value.hexmeshes.length > 0);

/** The elements' colours take the place of mixed shades. */
export const shadingAtScale = computed(
  (): Shading => (isLargeScale.value && shading.value.kind === "mixed" ? { kind: "elements" } : shading.value),
);

export const hexmeshDetails = query(
  () => model.value.hexmeshes.length > 0 || undefined,
  () => engine.hexmeshes(),
).answer;

/** The equivalent materials that are being shown, for a legend. */
export const shownEquivalents = computed(() => {
  const all = isLargeScale.value ? (hexmeshDetails.value ?? []).flatMap((mesh) => mesh.equivalents) : [];
  const lattices = all.filter(({ radius, name, material }) => radius !== null || name !== material);
  return [...new Map(lattices.map(({ name, color }) => [name, { name, color }])).values()];
});
