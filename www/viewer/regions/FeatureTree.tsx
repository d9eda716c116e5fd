/** Each region's features, down to points. Selecting one highlights it in the 3D view. */

import { useSignal } from "@preact/signals";
import type { FeatureNode } from "../../engine/engine.ts";
import { Swatch } from "../../widgets/Swatch.tsx";
import { useModel } from "../../workspace/context.ts";
import { useViewer } from "../context.ts";

/** Shared features make a tree that is far larger than its model, so it opens only so far by itself. */
const MOST_OPEN = 4;

const isRegion = (node: FeatureNode) => node.kind === "region";

function Branch({ node, openLevels }: { node: FeatureNode; openLevels: number }) {
  const { components } = useModel();
  const { featuresByName, selectedFeature } = useViewer();
  const { name, kind, proxy } = node;
  const below = [...new Set([...node.children, proxy])].flatMap((child) => featuresByName.value.get(child ?? "") ?? []);
  const isOpen = useSignal(openLevels > 0 && below.length <= MOST_OPEN);
  const isSelected = selectedFeature.value?.name === name && selectedFeature.value.isRegion === isRegion(node);
  const colors = node.components.flatMap((index) => components.value[index]?.color ?? []);
  return (
    <li>
      <div class={isSelected ? "branch selected" : "branch"}>
        <button
          type="button"
          class="quiet twist"
          disabled={below.length === 0}
          aria-expanded={isOpen.value}
          aria-label={`Children of ${name}`}
          onClick={() => (isOpen.value = !isOpen.value)}
        />
        <button
          type="button"
          class="quiet row"
          aria-pressed={isSelected}
          title={proxy === null ? undefined : `Takes its material from ${proxy}`}
          onClick={() => (selectedFeature.value = isSelected ? undefined : { name, isRegion: isRegion(node) })}
        >
          <Swatch color={colors.length > 0 ? `linear-gradient(90deg, ${[colors[0], ...colors].join()})` : "none"} />
          {name} <span class="muted">{proxy === null ? kind : `${kind} → ${proxy}`}</span>
        </button>
      </div>
      {isOpen.value && below.length > 0 && (
        <ul>
          {below.map((child) => (
            <Branch key={child.name} node={child} openLevels={openLevels - 1} />
          ))}
        </ul>
      )}
    </li>
  );
}

export function FeatureTree() {
  const { model } = useModel();
  const all = model.value.features;
  const used = new Set(all.flatMap(({ children, proxy }) => [...children, proxy]));
  const roots = all.filter((node) => isRegion(node) || !used.has(node.name));
  if (roots.length === 0) return null;
  return (
    <>
      <h2>Feature tree</h2>
      <ul class="feature-tree" aria-label="Feature tree">
        {roots.map((node) => (
          <Branch key={`${node.kind} ${node.name}`} node={node} openLevels={roots.length === 1 ? 4 : 1} />
        ))}
      </ul>
    </>
  );
}
