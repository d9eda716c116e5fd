/** What an export will hold. */

import { engine, type Outlook } from "../../engine/engine.ts";
import { counted, short } from "../../state/format.ts";
import { model, unit } from "../../state/model.ts";
import { useQuery } from "../../state/query.ts";
import { Swatch } from "../../widgets/Swatch.tsx";

function fileSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${short(bytes / 1000 ** power, 2)} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

export function outlookText({ layer_count, layer_heights, size, estimated_bytes }: Outlook): string {
  const heights = layer_heights && [...new Set(layer_heights.map((height) => short(height, 3)))].join(" to ");
  const each = heights ? `${heights} ${unit.value}` : `${size?.[0]} × ${size?.[1]} pixels`;
  const content = layer_count ? `${counted(layer_count, "layer")} of ${each}` : size && `A grid of ${size.join(" × ")}`;
  return content ? `${content}, about ${fileSize(estimated_bytes)}` : `About ${fileSize(estimated_bytes)}`;
}

export function Amounts() {
  const amounts = useQuery(
    () => true,
    () => engine.amounts(),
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
