/** The element that holds the selected point, and what is at the point within it. */

import { equivalentText, short } from "../../base/format.ts";
import { roundTo } from "../../base/space.ts";
import type { ElementProbe } from "../../engine/engine.ts";
import { Swatch } from "../../widgets/Swatch.tsx";
import { useModel, useView } from "../../workspace/context.ts";

export function Element({ element }: { element: ElementProbe }) {
  const { partSize, unit } = useModel();
  const { goTo } = useView();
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
      <p class="muted">{equivalentText(equivalent, unit.value)}</p>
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
