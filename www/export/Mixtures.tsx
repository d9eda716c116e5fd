/** The mixture and the extruder of each body that was written. */

import { short } from "../base/format.ts";
import type { MixtureTable } from "../engine/engine.ts";
import { download } from "../widgets/download.ts";
import { Swatch } from "../widgets/Swatch.tsx";
import { useModel } from "../workspace/context.ts";

export function Mixtures({ table: { rows, files } }: { table: MixtureTable }) {
  const { fileStem, unit } = useModel();
  const materials = Object.keys(rows[0]?.shares ?? {});
  return (
    <section class="mixtures" aria-label="Mixtures">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a long table must scroll by keyboard */}
      <div class="rows" tabIndex={0}>
        <table class="amounts">
          <thead>
            <tr>
              <th>Extruder</th>
              {materials.map((name) => (
                <th key={name}>{name}, vol %</th>
              ))}
              <th>Volume, {unit.value}³</th>
            </tr>
          </thead>
          <tbody>
            {rows.map(({ extruder, color, shares, volume }) => (
              <tr key={extruder}>
                <th scope="row">
                  <span class="row">
                    <Swatch color={color} /> {extruder}
                  </span>
                </th>
                {materials.map((name) => (
                  <td key={name}>{(100 * (shares[name] ?? 0)).toFixed(1)}</td>
                ))}
                <td>{short(volume, 3)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="row">
        <span class="muted">Save the mixtures:</span>
        {files.map(({ title, extension, text }) => (
          <button
            key={extension}
            type="button"
            onClick={() => download(`${fileStem.value}-mixtures.${extension}`, new Blob([text]))}
          >
            {title}
          </button>
        ))}
      </div>
    </section>
  );
}
