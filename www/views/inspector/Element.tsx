/** The element that holds the selected point, and what is at the point within it. */

import type { ElementProbe } from "../../engine/engine.ts";
import { short } from "../../state/format.ts";
import { partSize } from "../../state/model.ts";
import { roundTo } from "../../state/space.ts";
import { goTo } from "../../state/view.ts";
import { Swatch } from "../../widgets/Swatch.tsx";
import { makeUp } from "../HexMeshes.tsx";

export function Element({ element }: { element: ElementProbe }) {
  const { number, hexmesh, equivalent, neighbours, material } = element;
  const { youngs_modulus, poissons_ratio, shear_modulus, expansion } = equivalent.properties;
  const properties = [
    ["E", youngs_modulus, 1, " GPa"],
    ["ν", poissons_ratio, 1, ""],
    ["G", shear_modulus, 1, " GPa"],
    ["α", expansion, 1e6, " µm/(m·K)"],
  ] as const;
  const rounded = (coordinate: number) => roundTo(coordinate, partSize.value / 1e4);
  return (
    <section class="element" aria-label="Element at the point">
      <p class="row">
        <span class="grow">
          Element <b>{number}</b> of {hexmesh}
        </span>
        <Swatch color={equivalent.color} />
        <b>{equivalent.name}</b>
      </p>
      <p class="muted">{makeUp(equivalent)}</p>
      <dl>
        {properties.map(
          ([symbol, value, factor, unit]) =>
            value !== null && (
              <div key={symbol}>
                <dt>{symbol}</dt>
                <dd>{short(value * factor, 3) + unit}</dd>
              </div>
            ),
        )}
      </dl>
      {neighbours.length > 0 && (
        <p class="neighbours">
          <span class="muted">Next to</span>
          {neighbours.map(({ number, equivalent, centre: [x, y, z] }) => (
            <button
              key={number}
              type="button"
              class="quiet"
              title={equivalent}
              aria-label={`Go to element ${number}, ${equivalent}`}
              onClick={() => goTo([rounded(x), rounded(y), rounded(z)])}
            >
              {number}
            </button>
          ))}
        </p>
      )}
      <p>
        <span class="muted">At the point:</span> {material ? <b>{material}</b> : "no material"}
      </p>
    </section>
  );
}
