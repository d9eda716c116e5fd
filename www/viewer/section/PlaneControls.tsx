import { useSignal } from "@preact/signals";
import { AXIS_NAMES, axisAlong, span } from "../../base/space.ts";
import { Choice } from "../../widgets/Choice.tsx";
import { NumberField } from "../../widgets/NumberField.tsx";
import { useModel, useView } from "../../workspace/context.ts";
import { ACROSS } from "../../workspace/view.ts";

export function PlaneControls() {
  const { model, partSize, unit } = useModel();
  const { facePlane, plane, planeAxes, slidePlane } = useView();
  const isTurning = useSignal(false);
  const { normal } = planeAxes.value;
  const axis = axisAlong(normal);
  const name = axis === undefined || isTurning.value ? "oblique" : AXIS_NAMES[axis];
  // Along an axis the position is the coordinate, whichever way the plane faces.
  const sign = axis === undefined ? 1 : normal[axis];
  const ends = span(model.value.bounds, normal).map((end) => end * sign);
  const position = plane.value.offset * sign + 0;
  return (
    <div class="toolbar">
      <Choice
        label="Section across"
        options={{ x: "x", y: "y", z: "z", oblique: "Oblique" }}
        value={name}
        onChange={(choice) => {
          isTurning.value = choice === "oblique";
          if (choice !== "oblique") facePlane(ACROSS[choice]);
          else if (axis !== undefined) facePlane({ turn: 30, tilt: 20 });
        }}
      />
      <input
        type="range"
        class="grow"
        aria-label="Slide the section"
        min={Math.min(...ends)}
        max={Math.max(...ends)}
        step={10 ** Math.floor(Math.log10(partSize.value / 500))}
        value={position}
        onInput={({ currentTarget }) => slidePlane(currentTarget.valueAsNumber * sign)}
      />
      <span class="with-unit">
        <NumberField
          label="Section position"
          value={position}
          onChange={(value) => (plane.value = { ...plane.value, offset: value * sign })}
        />
        {unit.value}
      </span>
      {name === "oblique" &&
        (["turn", "tilt"] as const).map((angle) => (
          <span key={angle} class="with-unit">
            {angle}
            <NumberField
              label={`Section ${angle}`}
              value={plane.value[angle]}
              onChange={(value) => facePlane({ ...plane.value, [angle]: value })}
            />
            °
          </span>
        ))}
    </div>
  );
}
