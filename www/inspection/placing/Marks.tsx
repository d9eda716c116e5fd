/** The pairs of positions and places by which a file is placed, how well they fit, and moves that need no pointer. */

import { noteText, short } from "../../base/format.ts";
import { AXES, AXIS_NAMES, roundTo, scale, type Vec3, withAxis } from "../../base/space.ts";
import type { Footprint, ImportReport } from "../../engine/engine.ts";
import { NumberField, PointField } from "../../widgets/NumberField.tsx";
import { useModel, useView } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { middleOf, placeOf, tidy, traverseDirection } from "./pose.ts";
import type { Pair } from "./store.ts";

/** A press of an arrow moves the data by about this share of what the section shows. */
const NUDGE = 0.005;

const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

function PairRow({
  index,
  pair,
  footprint,
  residual,
}: {
  index: number;
  pair: Pair;
  footprint: Footprint;
  residual?: string;
}) {
  const { nameOf, pairs, setPairs } = useInspection().placing;
  const number = index + 1;
  const name = nameOf(pair.own);
  const change = (changed: Partial<Pair>) => setPairs(pairs.value.with(index, { ...pair, ...changed }));
  const axes = AXES.slice(0, footprint.shape === "distances" ? 1 : footprint.is_flat ? 2 : 3);
  return (
    <li>
      <b class="mark-number">{number}</b>
      <span class="in-file">
        <span class="muted">{name ? capitalised(name) : "In the file"}</span>
        <span class="point-field">
          {axes.map((axis) => (
            <span key={axis} data-axis={footprint.shape === "distances" ? undefined : AXIS_NAMES[axis]}>
              <NumberField
                label={`Mark ${number} in the file ${AXIS_NAMES[axis]}`}
                value={pair.own[axis]}
                onChange={(value) => change({ own: withAxis(pair.own, axis, value) })}
              />
            </span>
          ))}
        </span>
      </span>
      <button
        type="button"
        class="quiet"
        aria-label={`Remove mark ${number}`}
        onClick={() => setPairs(pairs.value.toSpliced(index, 1))}
      >
        ×
      </button>
      <span class="on-part">
        <span class="muted">{residual ? `is ${residual} from` : "is at"}</span>
        <PointField label={`Mark ${number} on the part`} value={pair.place} onChange={(place) => change({ place })} />
      </span>
    </li>
  );
}

/** "This reading is here", for one who types the place or finds the reading by its number. */
function NextMark({ footprint }: { footprint: Footprint }) {
  const { awaited, chosen, nameOf, names, pairs, pose, setPairs } = useInspection().placing;
  const { planeCentre } = useView();
  function add(): void {
    const own = awaited.value ?? middleOf(footprint.points);
    const place = pose.value ? tidy(placeOf(pose.value, footprint, own), 10) : planeCentre.value;
    setPairs([...pairs.value, { own, place }]);
  }
  return (
    <div class="row">
      <select
        class="grow"
        aria-label="Position to place next"
        value={awaited.value ? (nameOf(awaited.value) ?? "other") : ""}
        onChange={({ currentTarget }) =>
          (chosen.value = footprint.points[names.value.indexOf(currentTarget.value)] ?? null)
        }
      >
        <option value="">Choose what to place…</option>
        {awaited.value && !nameOf(awaited.value) && <option value="other">The point that you chose</option>}
        {names.value.map((name) => (
          <option key={name} value={name}>
            {capitalised(name)}
          </option>
        ))}
      </select>
      <button type="button" title="Adds a mark whose coordinates you can type" onClick={add}>
        Type a mark
      </button>
    </div>
  );
}

function Moves() {
  const { angle, apply, drawn, isTurnable, mirror, movedBy, pairs, reverse, turnedTo } = useInspection().placing;
  const { partSize } = useModel();
  const { planeAxes, sectionZoom } = useView();
  const { right, up } = planeAxes.value;
  const step = 10 ** Math.floor(Math.log10((NUDGE * partSize.value) / sectionZoom.value.zoom));
  const arrows: [string, string, Vec3][] = [
    ["←", "left", scale(right, -step)],
    ["→", "right", scale(right, step)],
    ["↑", "up", scale(up, step)],
    ["↓", "down", scale(up, -step)],
  ];
  // Three marks leave nothing to choose, and a stray press would throw them away.
  if (pairs.value.length > 2 || !movedBy(right)) return null;
  return (
    <div class="row moves">
      {pairs.value.length < 2 && (
        <fieldset class="choice" aria-label="Move the data">
          {arrows.map(([sign, name, move]) => (
            <button
              key={name}
              type="button"
              aria-label={`Move ${name}`}
              title={`By ${short(step)}`}
              onClick={() => apply(movedBy(move))}
            >
              {sign}
            </button>
          ))}
        </fieldset>
      )}
      {isTurnable.value && pairs.value.length < 2 && (
        <span class="with-unit">
          <NumberField
            label="Angle of the data"
            value={roundTo(angle.value, 1e-3)}
            onChange={(degrees) => apply(turnedTo(degrees), { keepsPivot: true })}
          />
          °
        </span>
      )}
      {isTurnable.value && (
        <button type="button" onClick={reverse}>
          Reverse
        </button>
      )}
      {isTurnable.value && !traverseDirection(drawn.value) && (
        <button type="button" onClick={mirror}>
          Mirror
        </button>
      )}
    </div>
  );
}

export function Marks({ report }: { report: ImportReport | undefined }) {
  const { unit, partSize } = useModel();
  const { drawn, footprint, isPlaced, pairs, setPairs, startAgain, zoomToData } = useInspection().placing;
  const data = footprint.value;
  if (drawn.value.length === 0) return null;
  const fit = report?.fit?.residuals.length === pairs.value.length ? report.fit : undefined;
  const resolution = 1e-6 * partSize.value;
  const lengthText = (length: number) => `${short(roundTo(length, resolution), 3)} ${unit.value}`;
  return (
    <section class="marks" aria-label="Placing on the part">
      <div class="row">
        <h3 class="grow">{isPlaced.value ? "Place on the part" : "Not placed yet"}</h3>
        <button type="button" class="quiet" onClick={zoomToData}>
          Zoom to the data
        </button>
        <button type="button" class="quiet" disabled={!isPlaced.value} onClick={startAgain}>
          Start again
        </button>
      </div>
      {data && pairs.value.length > 0 && (
        <ol aria-label="Marks">
          {pairs.value.map((pair, index) => {
            const residual = fit?.residuals[index];
            return (
              <PairRow
                key={index}
                index={index}
                pair={pair}
                footprint={data}
                residual={residual && roundTo(residual, resolution) > 0 ? lengthText(residual) : undefined}
              />
            );
          })}
        </ol>
      )}
      {fit && (
        <p role="status" aria-label="Fit of the marks">
          <span class="muted">RMS residual</span> {lengthText(fit.rms)}{" "}
          <span class="muted">· scale that would fit</span> {fit.scale.toPrecision(5)}
        </p>
      )}
      {report?.warnings.map((warning) => (
        <p key={warning} class="warning">
          {noteText(warning)}
        </p>
      ))}
      {fit && pairs.value.length === 2 && roundTo(fit.rms, resolution) > 0 && (
        <button type="button" class="link" onClick={() => setPairs(pairs.value.slice(0, 1))}>
          Put mark 1 exactly there, and take only the direction from mark 2
        </button>
      )}
      {data && <NextMark footprint={data} />}
      <Moves />
    </section>
  );
}
