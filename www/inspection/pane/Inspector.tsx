/** The selected point: what is required there, what was measured, and the verdict. */

import { useEffect } from "preact/hooks";
import { errorText, perCent, perCentRange, probabilityText } from "../../base/format.ts";
import type { Vec2 } from "../../base/space.ts";
import type { ComponentProbe, Probe } from "../../engine/engine.ts";
import { Choice } from "../../widgets/Choice.tsx";
import { PointField } from "../../widgets/NumberField.tsx";
import { Swatch } from "../../widgets/Swatch.tsx";
import { useDialogs, useModel, useView } from "../../workspace/context.ts";
import type { Component } from "../../workspace/model.ts";
import { useInspection } from "../context.ts";
import { hasLines } from "../importing.ts";
import { fractionTyped } from "../typed-reading.ts";
import { VerdictBadge } from "../verdicts.tsx";
import { CheckPanel } from "./CheckPanel.tsx";
import { Element } from "./Element.tsx";
import { ElementFields } from "./ElementFields.tsx";
import { NotYourOwn, Refusals } from "./Inspections.tsx";
import { Picking } from "./Picking.tsx";
import { CarryOffer, Provenance } from "./Provenance.tsx";
import { Readings } from "./Readings.tsx";
import { WhatIfPanel } from "./WhatIfPanel.tsx";

/** From 0 to 100 %: the zone, the acceptable part of it, the nominal value and the measured one. */
function Gauge({ color, state: { zone, acceptable, nominal, measured } }: { color: string; state: ComponentProbe }) {
  const between = ([low, high]: Vec2) => ({
    left: `${100 * low}%`,
    width: `${100 * (high - low)}%`,
    background: color,
  });
  return (
    <div class="gauge" aria-hidden="true">
      {zone && <span class="zone" style={between(zone)} />}
      {acceptable && <span class="acceptable" style={between(acceptable)} />}
      {nominal !== null && <span class="nominal" style={{ left: `${100 * nominal}%` }} />}
      {measured !== null && <span class="measured" style={{ left: `${100 * measured}%` }} />}
    </div>
  );
}

function Limits({ name, color, state }: { name: string; color: string; state: ComponentProbe }) {
  const { typedReading } = useInspection();
  if (state.nominal === null) return null;
  if (state.foreign) return <p class="muted">Not meant to be here</p>;
  return (
    <>
      <Gauge color={color} state={state} />
      <p class="row muted">
        <span class="grow">Nominal {perCent(state.nominal)}</span>
        {state.zone ? `Zone ${perCentRange(state.zone)}` : "No tolerance"}
      </p>
      {typedReading.value && (
        <p>
          {state.acceptable ? (
            <>
              {name} may be <b>{perCentRange(state.acceptable)}</b>
            </>
          ) : (
            `Nothing acceptable is left for ${name}`
          )}
        </p>
      )}
    </>
  );
}

const outdatedClass = (isCurrent: boolean) => (isCurrent ? "" : "outdated");

function Material({ component: { name, color }, here }: { component: Component; here: Probe | undefined }) {
  const { isTypingElements, probe, setTyped, typedFor } = useInspection();
  const [text, state] = [typedFor(name), here?.materials[name]];
  const isFitted = isTypingElements.value && name !== "void";
  const isInvalid = !isFitted && text.trim() !== "" && fractionTyped(text) === undefined;
  return (
    <li class="material" aria-label={name}>
      <div class="row">
        <Swatch color={color} />
        <b class="grow">{name}</b>
        {isFitted ? (
          <span class={outdatedClass(probe.isCurrent.value)}>
            {typeof state?.measured === "number" && `${perCent(state.measured)} by the fit`}
          </span>
        ) : (
          <span class="with-unit">
            <input
              type="text"
              class="number"
              inputMode="decimal"
              autoComplete="off"
              placeholder="measured"
              aria-label={`Measured ${name}`}
              aria-invalid={isInvalid}
              value={text}
              onInput={({ currentTarget }) => setTyped(name, currentTarget.value)}
            />
            %
          </span>
        )}
      </div>
      {isInvalid && <p class="error">Type a number from 0 to 100.</p>}
      <div class={`limits ${outdatedClass(probe.isCurrent.value)}`}>
        {state && <Limits name={name} color={color} state={state} />}
      </div>
    </li>
  );
}

function Outcome() {
  const { probe, typedReading } = useInspection();
  const here = probe.answer.value;
  if (!typedReading.value) return <p class="muted">There is no verdict until every field holds a number.</p>;
  if (probe.error.value) return <p class="error">{errorText(probe.error.value)}</p>;
  if (!here || !probe.isCurrent.value) return null;
  return (
    <>
      <p class="row">
        <span class="grow">{here.verdict && <VerdictBadge verdict={here.verdict} />}</span>
        {here.implied_void && <span class="muted">Implied void {perCentRange(here.implied_void)}</span>}
      </p>
      <p class={here.reason ? undefined : "muted"}>
        {here.reason ?? "Type a measured fraction to see what the others may then be."}
      </p>
      {here.probability !== null && <p class="muted">Probability of conformity {probabilityText(here.probability)}</p>}
      {here.notes.map((note) => (
        <p key={note} class="muted">
          {note}
        </p>
      ))}
    </>
  );
}

function Point() {
  const { components, model, unit } = useModel();
  const { goTo, point } = useView();
  const { addTypedReading, isPointShown, isPointTyped, pointPicking, probe, readingToAdd } = useInspection();
  const { entry, inspection, isTypingElements, listedElements, typedSerial } = useInspection();
  const hasNamedParts = inspection.answer.value?.parts.some(({ serial }) => serial !== null);
  const here = probe.answer.value;
  return (
    <details
      open={isPointShown.value || Boolean(pointPicking.value)}
      onToggle={({ currentTarget }) => (isPointShown.value = currentTarget.open)}
    >
      <summary>
        <h2>Point</h2>
      </summary>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          addTypedReading();
        }}
      >
        {pointPicking.value && <Picking {...pointPicking.value} />}
        <div class="with-unit">
          <PointField
            label="Point"
            value={point.value}
            onChange={goTo}
            onValidity={(isValid) => (isPointTyped.value = isValid)}
          />
          {unit.value}
        </div>
        <p class={`where ${outdatedClass(probe.isCurrent.value)}`}>
          {here &&
            (here.regions.length > 0 ? (
              <>
                In <b>{here.regions.join(" and ")}</b>, by {model.value.basis}
              </>
            ) : (
              "Outside the part"
            ))}
        </p>
        {here?.element && <Element element={here.element} />}
        {listedElements.value.length > 0 && (
          <Choice
            label="What is typed"
            options={{ materials: "Type materials", elements: "Type elements" }}
            value={entry.value}
            onChange={(chosen) => (entry.value = chosen)}
          />
        )}
        {isTypingElements.value && <ElementFields />}
        <ul>
          {components.value.map((component) => (
            <Material key={component.name} component={component} here={here} />
          ))}
        </ul>
        <div class="outcome" role="status" aria-label="Verdict at the point">
          <Outcome />
        </div>
        <div class="row">
          <input
            type="text"
            class="grow"
            autoComplete="off"
            aria-label="Serial of typed readings"
            placeholder="Serial number"
            value={typedSerial.value}
            onInput={({ currentTarget }) => (typedSerial.value = currentTarget.value)}
          />
          <button type="submit" class="primary" disabled={!readingToAdd.value}>
            Add reading
          </button>
        </div>
        {readingToAdd.value && <NotYourOwn />}
        {readingToAdd.value && hasNamedParts && !typedSerial.value.trim() && (
          <p class="warning">With no serial number, it counts for none of the parts that have one.</p>
        )}
      </form>
    </details>
  );
}

export function Inspector() {
  const { dialog } = useDialogs();
  const { importText, tool } = useInspection();
  /** A table that is pasted anywhere but into a field is taken for readings. */
  function importPasted(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    // The editor's text is in a shadow root, for which `target` gives only the host.
    const [target] = event.composedPath();
    const isField = target instanceof HTMLElement && (target.isContentEditable || target.matches("input, textarea"));
    if (!isField && !dialog.value && /\d/.test(text) && hasLines(text) && !/^[ \t]*format\s*=/m.test(text))
      importText(text);
  }

  useEffect(() => {
    addEventListener("paste", importPasted);
    return () => removeEventListener("paste", importPasted);
  }, []);
  return (
    <section class="pane side inspector" aria-label="Inspection">
      <Choice
        label="Tool"
        options={{ inspect: "Inspect", whatIf: "What if", check: "Check" }}
        value={tool.value}
        onChange={(chosen) => (tool.value = chosen)}
      />
      <Provenance />
      <Refusals />
      {tool.value === "inspect" && (
        <>
          <CarryOffer />
          <Point />
          <Readings />
        </>
      )}
      {tool.value === "whatIf" && <WhatIfPanel />}
      {tool.value === "check" && <CheckPanel />}
    </section>
  );
}
