import { Choice } from "../../widgets/Choice.tsx";
import { PointField } from "../../widgets/NumberField.tsx";
import { useSize } from "../../widgets/size.ts";
import { useModel, useView } from "../../workspace/context.ts";
import { SaveFigure } from "../SaveFigure.tsx";
import { LinePlot } from "./LinePlot.tsx";
import { ProfileWidth } from "./MapProfile.tsx";
import { SurfacePlot } from "./SurfacePlot.tsx";

export function PlotPane() {
  const { unit } = useModel();
  const { line, plotKind } = useView();
  const { ref, size } = useSize();
  const [from, to] = line.value;
  const Plot = plotKind.value === "line" ? LinePlot : SurfacePlot;
  return (
    <section class="pane plot" aria-label="Tolerance zones">
      <div class="toolbar">
        <Choice
          label="Plot"
          options={{ line: "Along the line", surface: "Over the section" }}
          value={plotKind.value}
          onChange={(kind) => (plotKind.value = kind)}
        />
        {plotKind.value === "line" && (
          <div class="line-ends">
            <span class="with-unit">
              <b>A</b>
              <PointField label="Line start" value={from} onChange={(at) => (line.value = [at, to])} />
            </span>
            <span class="with-unit">
              <b>B</b>
              <PointField label="Line end" value={to} onChange={(at) => (line.value = [from, at])} />
              {unit.value}
            </span>
            <ProfileWidth />
          </div>
        )}
        <SaveFigure figure={ref} name="plot" />
      </div>
      <div ref={ref} class="figure plain">
        {size.value && <Plot size={size.value} />}
      </div>
    </section>
  );
}
