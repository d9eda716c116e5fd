/** Where on the part a file's readings were taken. */

import { batch } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import { AXES, AXIS_NAMES, scale, type Vec3 } from "../../base/space.ts";
import type { ErrorSetting, ImportReport, Placement, ReadOptions } from "../../engine/engine.ts";
import { NumberField, PointField } from "../../widgets/NumberField.tsx";
import { useDialogs, useModel, useView } from "../../workspace/context.ts";
import type { ViewStore } from "../../workspace/view.ts";
import { useInspection } from "../context.ts";
import { Marks } from "../placing/Marks.tsx";
import { Select } from "./fields.tsx";

const KINDS: Record<Placement["kind"], string> = {
  coordinates: "The file’s x, y and z",
  marks: "Fixed by marks",
  line: "Distances along a line",
  even: "Even steps along a line",
  section: "The file’s x and y on a section",
  grid: "A grid on a section",
  picked: "Picked by hand",
};
/** The pixels of a map or a volume are placed together. */
const RIGID_KINDS = { coordinates: KINDS.coordinates, marks: KINDS.marks, section: KINDS.section };
const POINT_NAMES = {
  from: "From",
  to: "To",
  origin: "Origin",
  right: "Its x runs along",
  up: "Its y runs along",
  across: "Step in a row",
  down: "Step between rows",
};
const UNITS: Record<string, string> = {
  "": "As the file says",
  nm: "nm",
  um: "µm",
  mm: "mm",
  cm: "cm",
  m: "m",
  mil: "mil",
  in: "in",
};

/** A placement starts from the line, the plane or the point that is selected on the part. */
function initialPlacement(kind: Placement["kind"], count: number, view: ViewStore): Placement {
  const [from, to] = view.line.value;
  const { right, up, normal } = view.planeAxes.value;
  switch (kind) {
    case "line":
    case "even":
      return { kind, from, to };
    case "section":
      return { kind, origin: scale(normal, view.plane.value.offset), right, up };
    case "grid":
      return { kind, origin: view.point.value, across: right, down: up, columns: count };
    case "marks":
      return { kind, marks: [], facing: normal };
    case "picked":
      return { kind, points: [] };
    default:
      return { kind };
  }
}

function Point({ label, value, onChange }: { label: string; value: Vec3; onChange(value: Vec3): void }) {
  const { unit } = useModel();
  return (
    <>
      <span>{label}</span>
      <span class="with-unit">
        <PointField label={label} value={value} onChange={onChange} />
        {!label.endsWith("along") && unit.value}
      </span>
    </>
  );
}

interface Props {
  options: ReadOptions;
  /** How the file was last read. Its footprint is drawn on the section for as long as this is rendered. */
  report: ImportReport | undefined;
  /** The settings that the user must give before the file can be read. */
  needed: ErrorSetting[];
  onChange(change: ReadOptions): void;
}

export function Positions(props: Props) {
  const { subject, forgetPairs } = useInspection().placing;
  const { options, report, onChange } = props;
  useLayoutEffect(() => {
    subject.value = { options, report, onChange };
  }, [subject, options, report, onChange]);
  useLayoutEffect(
    () => () =>
      batch(() => {
        subject.value = undefined;
        forgetPairs();
      }),
    [subject, forgetPairs],
  );
  return (
    <>
      <Marks report={report} />
      <PositionFields {...props} />
    </>
  );
}

function PositionFields({ options, report, needed, onChange }: Props) {
  const { closeDialog } = useDialogs();
  const { placing, pointPicking, tool } = useInspection();
  const view = useView();
  const { placement = { kind: "coordinates" }, flip = [false, false, false], offset } = options;
  const count = options.series?.count ?? report?.readings ?? 0;
  const { shape, is_flat = true } = report?.footprint ?? {};
  const isRigid = shape === "rectangle" || shape === "box";
  const flippable = {
    coordinates: shape === "rectangle" ? 2 : 3,
    marks: is_flat ? 0 : 3,
    section: shape === "box" ? 3 : 2,
    line: 1,
    even: 0,
    grid: 0,
    picked: 0,
  }[placement.kind];
  function pick() {
    pointPicking.value = { count, points: [] };
    tool.value = "inspect";
    closeDialog();
  }
  return (
    <div class="fields">
      <Select
        label="Positions are"
        options={(isRigid ? RIGID_KINDS : KINDS) as typeof KINDS}
        value={placement.kind}
        isAsked={needed.includes("placement")}
        onChange={(kind) => {
          placing.forgetPairs();
          onChange({ placement: initialPlacement(kind ?? "coordinates", count, view), flip: [false, false, false] });
        }}
      />
      {Object.entries(POINT_NAMES).map(
        ([key, label]) =>
          key in placement && (
            <Point
              key={key}
              label={label}
              value={Reflect.get(placement, key)}
              onChange={(value) => onChange({ placement: { ...placement, [key]: value } })}
            />
          ),
      )}
      {placement.kind === "grid" && (
        <>
          <span>Readings in a row</span>
          <NumberField
            label="Readings in a row"
            value={placement.columns}
            onChange={(columns) =>
              onChange({ placement: { ...placement, columns: Math.min(Math.max(Math.round(columns), 0), 1e9) } })
            }
          />
        </>
      )}
      {placement.kind === "picked" && (
        <>
          <span>{placement.points.length} picked</span>
          <button type="button" disabled={count === 0} onClick={pick}>
            Pick on the part
          </button>
        </>
      )}
      {(flippable > 0 || placement.kind === "marks") && (
        <Select
          label="Unit"
          options={UNITS}
          value={options.distance_unit}
          isAsked={needed.includes("distance_unit")}
          onChange={(distance_unit) => onChange({ distance_unit })}
        />
      )}
      {flippable > 0 && (
        <>
          <span>Flip</span>
          <span class="row">
            {AXES.slice(0, flippable).map((axis) => (
              <label key={axis}>
                <input
                  type="checkbox"
                  checked={flip[axis]}
                  onChange={() => onChange({ flip: flip.with(axis, !flip[axis]) as typeof flip })}
                />{" "}
                {flippable === 1 ? "From the far end" : AXIS_NAMES[axis]}
              </label>
            ))}
          </span>
          <Point label="Offset" value={offset ?? [0, 0, 0]} onChange={(offset) => onChange({ offset })} />
        </>
      )}
    </div>
  );
}
