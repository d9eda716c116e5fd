/** Places a file's readings on the part, one selected point after another. */

import { batch } from "@preact/signals";
import { pointText } from "../../base/format.ts";
import type { Vec3 } from "../../base/space.ts";
import { useDialogs, useModel, useView } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";

export function Picking({ count, points }: { count: number; points: Vec3[] }) {
  const { unit } = useModel();
  const { point } = useView();
  const { dialog } = useDialogs();
  const { changeOptions, pointPicking } = useInspection();
  function finish(points: Vec3[]): void {
    batch(() => {
      changeOptions({ placement: { kind: "picked", points } });
      pointPicking.value = undefined;
      dialog.value = "import";
    });
  }

  function keep(points: Vec3[]) {
    if (points.length < count) pointPicking.value = { count, points };
    else finish(points);
  }
  return (
    <div class="outcome" role="status">
      <p>
        Select the point of <b>reading {points.length + 1}</b> of {count} on the part or the section, or type it below.
      </p>
      <button type="button" class="primary" onClick={() => keep([...points, point.value])}>
        Place it at {pointText(point.value, 5)} {unit.value}
      </button>
      <div class="row">
        <button type="button" disabled={points.length === 0} onClick={() => keep(points.slice(0, -1))}>
          Back
        </button>
        <button type="button" onClick={() => finish(points)}>
          Stop picking
        </button>
      </div>
    </div>
  );
}
