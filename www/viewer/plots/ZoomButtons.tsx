import type { Vec2 } from "../../base/space.ts";
import { useViewer } from "../context.ts";

/** What the wheel and two fingers do on the plot, for the keyboard. `shown` is a stretch of the line's `length`. */
export function ZoomButtons({ shown, length }: { shown: Vec2; length: number }) {
  const { fitPlot, plotWindow, showStretch, zoomPlot } = useViewer();
  const [start, end] = shown;
  const width = end - start;
  const isWhole = width >= length * (1 - 1e-9);
  const button = (label: string, sign: string, isOff: boolean, act: () => void) => (
    <button type="button" class="quiet" aria-label={label} title={label} disabled={isOff} onClick={act}>
      {sign}
    </button>
  );
  return (
    <span class="plot-zoom">
      {button("Plot towards A", "‹", start <= 0, () => showStretch(start - width / 4, width))}
      {button("Plot towards B", "›", end >= length, () => showStretch(start + width / 4, width))}
      {button("Zoom the plot out", "−", isWhole, () => zoomPlot(shown, 0.5, start + width / 2))}
      {button("Zoom the plot in", "+", false, () => zoomPlot(shown, 2, start + width / 2))}
      {plotWindow.value
        ? button("Fit the plot", "Fit", false, fitPlot)
        : button("Plot the whole line", "All", isWhole, () => showStretch(0, length))}
    </span>
  );
}
