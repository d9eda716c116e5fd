/** The connected pieces of the part, and the cells of each material in them. */

import { counted, short, volumeText } from "../../base/format.ts";
import type { Info } from "../../engine/engine.ts";
import { Swatch } from "../../widgets/Swatch.tsx";
import { useEngine, useModel, useQuery } from "../../workspace/context.ts";

/** Counting waits this long, so that the pictures are drawn first and a run of edits is counted only once. */
const DELAY_MS = 400;
const MOST_LISTED = 100;
const MOST_CELLS = 8;

export function ConnectedPieces() {
  const { session } = useEngine();
  const { model, unit } = useModel();
  const info = useQuery<boolean, Info | undefined>(
    () => true,
    async (_, { isSuperseded }) => {
      await new Promise((resolve) => setTimeout(resolve, DELAY_MS));
      return isSuperseded() ? undefined : session.infoWithPieces();
    },
  ).answer.value;
  if (!info) return null;
  const { pieces } = info;
  const grid = `a grid of ${short(info.piece_resolution, 2)} ${unit.value}`;
  const colorOf = (name: string) => model.value.materials.find((material) => material.name === name)?.color ?? "";
  return (
    <>
      <h2>Pieces</h2>
      {pieces?.slice(0, MOST_LISTED).map(({ volume, materials }, index) => (
        <details key={index} class="piece" open={pieces.length === 1}>
          <summary>
            <span class="grow">Piece {index + 1}</span>
            <span class="muted">{volumeText(volume, unit.value)}</span>
          </summary>
          <ul>
            {Object.entries(materials).map(([name, { volume, cells }]) => (
              <li key={name}>
                <div class="row">
                  <Swatch color={colorOf(name)} />
                  <span class="grow">
                    {name} {cells.length > 1 && <span class="muted">{counted(cells.length, "cell")}</span>}
                  </span>
                  <span class="muted">{volumeText(volume, unit.value)}</span>
                </div>
                {cells.length > 1 && volume !== null && (
                  <p class="hint">
                    {cells
                      .slice(0, MOST_CELLS)
                      .map((cell) => short(cell ?? 0, 3))
                      .join(" + ")}
                    {cells.length > MOST_CELLS && " + …"}
                  </p>
                )}
              </li>
            ))}
          </ul>
        </details>
      ))}
      <p class="hint">
        {pieces ? `${counted(pieces.length, "connected piece")}, found on ${grid}.` : `Too fine to count on ${grid}.`}
      </p>
    </>
  );
}
