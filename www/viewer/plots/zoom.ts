/** The stretch of the line that the plot shows. */

import { computed, signal } from "@preact/signals";
import { clamp, distance, type Vec2 } from "../../base/space.ts";
import type { ViewStore } from "../../workspace/view.ts";

/** The narrowest, as a share of the line. */
const NARROWEST = 1e-5;

export function createPlotZoom({ line }: ViewStore) {
  const chosen = signal<{ line: string; window: Vec2 } | undefined>(undefined);
  /** In distances from A. It is undefined on a new line, and the engine then fits the plot to the readings. */
  const plotWindow = computed(() => (chosen.value?.line === String(line.value) ? chosen.value.window : undefined));

  /** Slides a stretch that runs off an end back onto the line. */
  function showStretch(start: number, width: number): void {
    const length = distance(...line.value);
    const kept = clamp(width, NARROWEST * length, length);
    const from = clamp(start, 0, length - kept);
    chosen.value = { line: String(line.value), window: [from, from + kept] };
  }

  return {
    plotWindow,
    showStretch,
    /** Keeps a distance where it is on the screen. */
    zoomPlot([start, end]: Vec2, factor: number, about: number): void {
      const width = Math.max((end - start) / factor, NARROWEST * distance(...line.value));
      showStretch(about - ((about - start) * width) / (end - start), width);
    },
    fitPlot(): void {
      chosen.value = undefined;
    },
  };
}
