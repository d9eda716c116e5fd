/** What a thresholded scan needs besides its placement, in the dialog that places it. */

import { useSignal } from "@preact/signals";
import type { ErrorSetting, ImportReport, ReadOptions } from "../../engine/engine.ts";
import { useModel } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { TextField } from "../dialogs/fields.tsx";
import { CellFields, OptionalAmount } from "../maps/CellFields.tsx";
import { ScanFacts } from "./Pores.tsx";

interface Props {
  options: ReadOptions;
  report: ImportReport;
  needed: ErrorSetting[];
}

export function ScanFields({ options, report: { slices, porosity }, needed }: Props) {
  const { unit } = useModel();
  const { changeOptions } = useInspection();
  const isVolume = slices !== 1;
  const width = options.pixel ?? options.voxel?.[0] ?? null;
  /** It counts only together with a width, but may be typed first. */
  const depth = useSignal(options.voxel?.[2] ?? null);
  function resize(pixel: number | null): void {
    const side = pixel ?? porosity?.voxel[0];
    changeOptions({ pixel, voxel: side === undefined || depth.value === null ? null : [side, side, depth.value] });
  }
  return (
    <>
      <div class="fields">
        <OptionalAmount
          label={isVolume ? "Voxel size" : "Pixel size"}
          value={width}
          usual={porosity?.voxel[0] ?? null}
          after={unit.value}
          isRefused={needed[0] === "pixel"}
          onChange={resize}
        />
        {isVolume && (
          <OptionalAmount
            label="Slice spacing"
            value={depth.value}
            usual={porosity?.voxel[2] ?? null}
            after={unit.value}
            isRefused={false}
            onChange={(spacing) => {
              depth.value = spacing;
              resize(options.pixel ?? null);
            }}
          />
        )}
        <CellFields hasTotals={false} isCellNeeded={needed[0] === "cell"} />
        <TextField
          label="Serial number"
          value={options.serial ?? ""}
          onChange={(serial) => changeOptions({ serial: serial || null })}
        />
      </div>
      <label>
        <input
          type="checkbox"
          checked={Boolean(options.void_only)}
          onChange={({ currentTarget }) => changeOptions({ void_only: currentTarget.checked })}
        />{" "}
        Judge it for void only, so that cells with no reading of the materials can pass
      </label>
      {porosity && <ScanFacts scan={porosity} />}
    </>
  );
}
