/** What each scan shows: its porosity, and its largest pores, to any of which the views can be taken. */

import { pointText, short } from "../../base/format.ts";
import type { Judged, PorosityReport } from "../../engine/engine.ts";
import { useModel, useView } from "../../workspace/context.ts";

export function ScanFacts({ scan }: { scan: PorosityReport }) {
  return (
    <dl class="scan-facts">
      {scan.facts.map(([name, words]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{words}</dd>
        </div>
      ))}
    </dl>
  );
}

function Largest({ scan: { largest, size } }: { scan: PorosityReport }) {
  const unit = useModel().unit.value;
  const { goTo } = useView();
  return (
    <table class="tallies" aria-label="The largest pores">
      <thead>
        <tr>
          <th>Pore at, {unit}</th>
          <th>{size[2] === 1 ? `Area, ${unit}²` : `Volume, ${unit}³`}</th>
          <th title="Of the ball or the disc that is as large">Diameter, {unit}</th>
        </tr>
      </thead>
      <tbody>
        {largest.map(({ at, volume, area, diameter, open }, index) => (
          <tr key={index}>
            <td>
              <button
                type="button"
                class="link"
                title="Go there"
                onClick={() => goTo(at.map((value) => Number(short(value, 6))) as typeof at)}
              >
                {pointText(at, 4)}
              </button>
              {open && <span title="It reaches the air or the edge of the scan"> open</span>}
            </td>
            <td>{short(volume ?? area ?? 0, 3)}</td>
            <td>{short(diameter, 3)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Pores({ result: { files, is_one_part, summary } }: { result: Judged }) {
  const isShown = ({ serial }: PorosityReport) => !is_one_part || summary.serials[0]?.serial === serial;
  return files.map(
    ({ name, porosity }, index) =>
      porosity &&
      isShown(porosity) && (
        <details key={index} class="pores" open>
          <summary>Porosity in {name}</summary>
          <ScanFacts scan={porosity} />
          {porosity.largest.length > 0 && (
            <div class="largest">
              <Largest scan={porosity} />
            </div>
          )}
        </details>
      ),
  );
}
