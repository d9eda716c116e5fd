/** Elements typed at a point, as they are read off a handheld XRF. */

import { parseNumber } from "../../base/format.ts";
import { useInspection } from "../context.ts";
import { elementsTyped, OTHER_ELEMENTS } from "../typed-reading.ts";

export function ElementFields() {
  const { listedElements, setTypedElement, typedElement } = useInspection();
  const others = typedElement(OTHER_ELEMENTS);
  return (
    <fieldset class="typed-elements" aria-label="Elements, in weight per cent">
      {listedElements.value.map((symbol) => {
        const text = typedElement(symbol);
        return (
          <label key={symbol}>
            {symbol}
            <input
              type="text"
              class="number"
              inputMode="decimal"
              autoComplete="off"
              placeholder="wt%"
              aria-label={`${symbol} wt%`}
              aria-invalid={text.trim() !== "" && parseNumber(text) === undefined}
              value={text}
              onInput={({ currentTarget }) => setTypedElement(symbol, currentTarget.value)}
            />
          </label>
        );
      })}
      <input
        type="text"
        autoComplete="off"
        aria-label="Other elements"
        aria-invalid={elementsTyped(others) === undefined}
        placeholder="Others, such as W 1.2, Co 0.3"
        value={others}
        onInput={({ currentTarget }) => setTypedElement(OTHER_ELEMENTS, currentTarget.value)}
      />
    </fieldset>
  );
}
