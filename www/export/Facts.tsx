/** What an export will hold. */

import { counted, fileSize, short } from "../base/format.ts";
import type { ExportEstimate } from "../engine/engine.ts";
import { Swatch } from "../widgets/Swatch.tsx";
import { useEngine, useModel, useQuery } from "../workspace/context.ts";

export function estimateText(
  { layer_count, layer_heights, size, kept, estimated_bytes }: ExportEstimate,
  unit: string,
): string {
  const heights = layer_heights && [...new Set(layer_heights.map((height) => short(height, 3)))].join(" to ");
  const each = heights ? `${heights} ${unit}` : `${size?.[0]} × ${size?.[1]} pixels`;
  const whole = kept ? `The part keeps ${kept}` : size && `A grid of ${size.join(" × ")}`;
  const content = layer_count ? `${counted(layer_count, "layer")} of ${each}` : whole;
  return content ? `${content}, about ${fileSize(estimated_bytes)}` : `About ${fileSize(estimated_bytes)}`;
}

export function Amounts() {
  const { session } = useEngine();
  const { model, unit } = useModel();
  const amounts = useQuery(
    () => true,
    () => session.amounts(),
  ).answer.value;
  const cell = (value: number | null | undefined, lack: string) =>
    typeof value === "number" ? (
      <td>{value.toLocaleString("en", { maximumSignificantDigits: 3 })}</td>
    ) : (
      <td class="muted">{amounts ? lack : "…"}</td>
    );
  return (
    <table class="amounts">
      <thead>
        <tr>
          <th>Material</th>
          <th>Volume, {unit.value}³</th>
          <th>Mass, g</th>
        </tr>
      </thead>
      <tbody>
        {model.value.materials.map(({ name, color }, index) => (
          <tr key={name}>
            <th scope="row">
              <span class="row">
                <Swatch color={color} /> {name}
              </span>
            </th>
            {cell(amounts?.[index]?.volume, "no density")}
            {cell(amounts?.[index]?.mass, "no density")}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
