/** Places a file's readings on the part, one selected point after another. */

import { batch } from "@preact/signals";
import { dialog } from "../../state/dialog.ts";
import { pointText } from "../../state/format.ts";
import { changeOptions, picking } from "../../state/importing.ts";
import { unit } from "../../state/model.ts";
import type { Vec3 } from "../../state/space.ts";
import { point } from "../../state/view.ts";

function finish(points: Vec3[]): void {
  batch(() => {
    changeOptions({ placement: { kind: "picked", points } });
    picking.value = undefined;
    dialog.value = "import";
  });
}

export function Picking({ count, points }: { count: number; points: Vec3[] }) {
  function keep(points: Vec3[]) {
    if (points.length < count) picking.value = { count, points };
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
