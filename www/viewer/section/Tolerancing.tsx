/** Profile bands on a section, and the key to the readings' colours. */

import { useInspection } from "../../inspection/context.ts";
import { usedColor } from "../../inspection/verdicts.tsx";
import { useModel } from "../../workspace/context.ts";
import type { Picture } from "../frames.ts";
import type { Viewport } from "../Viewport.ts";
import { placementOf } from "./Annotations.tsx";

const SHARES = [0, 0.25, 0.5, 0.75, 1];

/** Each is drawn at its own width. Where a boundary crosses the plane at a slant, the band's cut is wider. */
export function ProfileBands({ picture, viewport }: { picture: Picture; viewport: Viewport }) {
  const { model } = useModel();
  const { corner, pixel } = placementOf(picture, viewport);
  return (
    <g class="profile-bands" transform={`translate(${corner}) scale(${pixel}) translate(0.5 0.5)`}>
      {picture.outlines.map(({ region, lines }) => {
        const width = model.value.regions[region]?.profile;
        const outline = lines.map((line) => `M${line.join("L")}`).join("");
        return width ? <path key={region} d={outline} stroke-width={width / picture.frame.pixel} /> : null;
      })}
    </g>
  );
}

export function ReadingsKey({ viewport: { size } }: { viewport: Viewport }) {
  const { judged } = useInspection();
  const result = judged.value;
  if (!result?.marks.some(({ used }) => used !== null)) return null;
  return (
    <g class="key" transform={`translate(${size[0] - 118} ${size[1] - 36})`}>
      <text class="end" x="-4">
        {result.marks.length < result.count - result.cells ? "Worst nearby; tolerance used: 0" : "Tolerance used: 0"}
      </text>
      {SHARES.map((share, index) => (
        <circle key={share} class="marker" cx={6 + 13 * index} r="4.5" style={{ fill: usedColor(share) }} />
      ))}
      <text x="68">100 %</text>
    </g>
  );
}
