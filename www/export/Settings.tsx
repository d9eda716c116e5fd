/** The form of the Export dialog, which shows only what the format reads. */

import { useSignal } from "@preact/signals";
import { MIXING_RULES } from "../base/properties.ts";
import type { ExportEstimate, ExportFormat, ExportOptions, Hatch } from "../engine/engine.ts";
import { Choice } from "../widgets/Choice.tsx";
import { PointField } from "../widgets/NumberField.tsx";
import { Swatch } from "../widgets/Swatch.tsx";
import { useModel } from "../workspace/context.ts";
import { useExport } from "./context.ts";
import { CheckRow, NumberRow, OptionalNumber, SelectRow, TextRow } from "./fields.tsx";
import { DITHERS, ELEMENTS, FORMATS, PRINTERS, SLICERS, UPS } from "./formats.ts";
import { TemplateRows } from "./Template.tsx";

interface Props {
  /** For what the engine chooses by itself. */
  estimate: ExportEstimate | undefined;
}

type Amount = "resolution" | "layer_height" | "min_layer_height" | "cusp" | "max_change" | "tolerance" | "bead_width";

function LengthRow({ label, name, usual }: { label: string; name: Amount; usual: number | null | undefined }) {
  const { unit } = useModel();
  const { request, setOptions } = useExport();
  const onChange = (value: number | undefined) => setOptions({ [name]: value });
  return <NumberRow {...{ label, usual, onChange }} unit={unit.value} value={request.value.options[name]} />;
}

function PerCentRow({ label, name, usual }: { label: string; name: Amount; usual: number | null | undefined }) {
  const { request, setOptions } = useExport();
  const [value, shown] = [request.value.options[name], usual].map((it) => (typeof it === "number" ? 100 * it : null));
  const onChange = (value: number | undefined) => setOptions({ [name]: value && value / 100 });
  return <NumberRow {...{ label, value, onChange }} usual={shown} unit="%" />;
}

function FormatRow() {
  const { request } = useExport();
  const formats = Object.entries(FORMATS);
  return (
    <>
      <label for="export-format">Format</label>
      <select
        id="export-format"
        value={request.value.format}
        onChange={({ currentTarget }) =>
          (request.value = { ...request.value, format: currentTarget.value as ExportFormat })
        }
      >
        {[...new Set(formats.map(([, { family }]) => family))].map((group) => (
          <optgroup key={group} label={group}>
            {formats
              .filter(([, { family }]) => family === group)
              .map(([format, { name }]) => (
                <option key={format} value={format}>
                  {name}
                </option>
              ))}
          </optgroup>
        ))}
      </select>
    </>
  );
}

/** Both sides are needed, so one that is typed waits here for the other. */
function CanvasRow({ estimate }: Props) {
  const { request, setStack } = useExport();
  const sides = useSignal<(number | undefined)[]>(request.value.stack.canvas ?? [undefined, undefined]);
  function change(axis: number, side: number | undefined) {
    sides.value = sides.value.map((old, index) => (index === axis ? side : old));
    // What is no count of pixels becomes 0, which the engine refuses in words.
    const [width, height] = sides.value.map((it) => it && (Number.isInteger(it) && it > 0 && it < 2 ** 31 ? it : 0));
    setStack({ canvas: width === undefined || height === undefined ? undefined : [width || 0, height || 0] });
  }
  const side = (label: string, axis: number) => (
    <OptionalNumber
      label={label}
      value={sides.value[axis]}
      usual={estimate?.size?.[axis]}
      onChange={(value) => change(axis, value)}
    />
  );
  return (
    <>
      <span>Canvas</span>
      <span class="with-unit">
        {side("Canvas width", 0)}
        <span class="muted">×</span>
        {side("Canvas height", 1)}
        <span class="muted">pixels</span>
      </span>
    </>
  );
}

function Bands({ estimate }: Props) {
  const { request, setOptions } = useExport();
  const { bands } = request.value.options;
  // What is no count of bands is left out, and the field shows that it is wrong.
  const typed = useSignal(bands ?? undefined);
  function change(count: number | undefined) {
    const isCount = count === undefined || (Number.isInteger(count) && count >= 0 && count <= 255);
    typed.value = isCount ? count : Number.NaN;
    setOptions({ bands: isCount ? count : undefined });
  }
  return (
    <>
      <NumberRow label="Gradient bands" unit="" value={typed.value} usual={estimate?.bands} onChange={change} />
      <p class="hint">
        {Number.isNaN(typed.value) && <b>A whole number up to 255. </b>}
        If empty, the fewest that stay in tolerance. 1 gives each gradient’s mean, and 0 the largest material.
      </p>
    </>
  );
}

function Voxels({ estimate }: Props) {
  const { unit } = useModel();
  const { request, setStack } = useExport();
  const { printer, voxel, dither, grey, prefix } = request.value.stack;
  const shown = voxel ?? estimate?.voxel;
  return (
    <>
      <SelectRow
        label="Printer"
        options={PRINTERS}
        value={printer ?? "other"}
        onChange={(printer) => setStack({ printer: printer === "other" ? undefined : printer, voxel: undefined })}
      />
      <span>Voxel</span>
      <span class="with-unit">
        {shown && <PointField label="Voxel" value={shown} onChange={(voxel) => setStack({ voxel })} />}
        <span class="muted">{unit.value}</span>
      </span>
      <SelectRow
        label="Dithering"
        options={DITHERS}
        value={grey ? "grey" : (dither ?? "blue-noise")}
        onChange={(choice) => setStack(choice === "grey" ? { grey: true } : { grey: false, dither: choice })}
      />
      <CanvasRow estimate={estimate} />
      <TextRow
        label="File prefix"
        value={prefix ?? (grey ? "" : "slice_")}
        onChange={(prefix) => setStack({ prefix })}
      />
    </>
  );
}

function Layers({ estimate }: Props) {
  const { request, setOptions } = useExport();
  const { adaptive = false } = request.value.options;
  const uniform: ExportOptions = { min_layer_height: undefined, cusp: undefined, max_change: undefined };
  return (
    <>
      <LengthRow
        label={adaptive ? "Thickest layer" : "Layer height"}
        name="layer_height"
        usual={estimate?.layer_height}
      />
      <CheckRow
        label="Adaptive layers"
        value={adaptive}
        onChange={(adaptive) => setOptions({ adaptive, ...uniform })}
      />
      {adaptive && (
        <>
          <LengthRow label="Thinnest layer" name="min_layer_height" usual={estimate?.adaptive?.min_layer_height} />
          <LengthRow label="Cusp height" name="cusp" usual={estimate?.adaptive?.cusp} />
          <PerCentRow label="Change in a layer" name="max_change" usual={estimate?.adaptive?.max_change} />
        </>
      )}
    </>
  );
}

function Hatching({ estimate }: Props) {
  const { model, unit } = useModel();
  const { request, setOptions } = useExport();
  const { hatches = [], no_hatch, hatch_turn } = request.value.options;
  const hatchOf = (list: Hatch[] | undefined, name: string) => list?.find(({ material }) => material === name);
  function change(material: string, changes: Partial<Hatch>) {
    const hatch = { angle: null, spacing: null, ...hatchOf(hatches, material), ...changes, material };
    setOptions({ hatches: [...hatches.filter((other) => other.material !== material), hatch] });
  }
  return (
    <>
      <CheckRow label="Hatching" value={!no_hatch} onChange={(isOn) => setOptions({ no_hatch: !isOn })} />
      {!no_hatch && (
        <>
          {model.value.materials.map(({ name, color }) => [
            <span key={`name ${name}`} class="row">
              <Swatch color={color} /> {name}
            </span>,
            <span key={`hatch ${name}`} class="with-unit">
              <OptionalNumber
                label={`Hatch angle of ${name}`}
                value={hatchOf(hatches, name)?.angle}
                usual={hatchOf(estimate?.hatches, name)?.angle}
                onChange={(angle) => change(name, { angle })}
              />
              <span class="muted">°, every</span>
              <OptionalNumber
                label={`Hatch spacing of ${name}`}
                value={hatchOf(hatches, name)?.spacing}
                usual={hatchOf(estimate?.hatches, name)?.spacing}
                onChange={(spacing) => change(name, { spacing })}
              />
              <span class="muted">{unit.value}</span>
            </span>,
          ])}
          <NumberRow
            label="Turn each layer"
            unit="°"
            value={hatch_turn || (Number.isNaN(hatch_turn) ? hatch_turn : undefined)}
            usual={0}
            onChange={(turn) => setOptions({ hatch_turn: turn ?? 0 })}
          />
        </>
      )}
    </>
  );
}

function Mixing() {
  const { model } = useModel();
  const { isShown, request, setOptions } = useExport();
  const { options } = request.value;
  const materials = Object.fromEntries(model.value.materials.map(({ name }) => [name, name]));
  return (
    <>
      <SelectRow
        label="Mixing rule"
        options={MIXING_RULES}
        value={options.rule ?? "voigt"}
        onChange={(rule) => setOptions({ rule })}
      />
      {options.rule === "mori-tanaka" && (
        <SelectRow
          label="Matrix"
          options={{ "": "Each region’s first material", ...materials }}
          value={options.matrix ?? ""}
          onChange={(matrix: string) => setOptions({ matrix: matrix || undefined })}
        />
      )}
      {isShown("element") && (
        <SelectRow
          label="Elements"
          options={ELEMENTS}
          value={options.element ?? "C3D8"}
          onChange={(element) => setOptions({ element })}
        />
      )}
    </>
  );
}

export function Settings({ estimate, isDisabled }: Props & { isDisabled: boolean }) {
  const { isShown, request, setOptions, setStack } = useExport();
  const { format, options } = request.value;
  const { family, about } = FORMATS[format];
  return (
    <fieldset class="fields" disabled={isDisabled}>
      <FormatRow />
      <p class="hint">{about}</p>
      {family !== "Analysis" && (
        <>
          <span>Build direction</span>
          <Choice
            label="Build direction"
            options={UPS}
            value={options.up ?? "z"}
            onChange={(up) => {
              setOptions({ up });
              setStack({ up });
            }}
          />
        </>
      )}
      {family === "Voxels" && <Voxels estimate={estimate} />}
      {isShown("layer_height") && <Layers estimate={estimate} />}
      {isShown("tolerance") && <PerCentRow label="Default zone" name="tolerance" usual={estimate?.tolerance} />}
      {isShown("resolution") && <LengthRow label="Resolution" name="resolution" usual={estimate?.resolution} />}
      {isShown("bands") && <Bands estimate={estimate} />}
      {isShown("slicer") && (
        <SelectRow
          label="Slicer"
          options={SLICERS}
          value={options.slicer ?? "none"}
          onChange={(slicer) => setOptions({ slicer: slicer === "none" ? undefined : slicer })}
        />
      )}
      {isShown("template") && <TemplateRows />}
      {isShown("bead_width") && <LengthRow label="Bead width" name="bead_width" usual={0} />}
      {isShown("no_outline") && (
        <CheckRow
          label="Outer boundary too"
          value={!options.no_outline}
          onChange={(isOn) => setOptions({ no_outline: !isOn })}
        />
      )}
      {isShown("no_hatch") && <Hatching estimate={estimate} />}
      {isShown("rule") && <Mixing />}
    </fieldset>
  );
}
