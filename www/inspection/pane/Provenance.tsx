/** What an inspector must know of the specification before trusting a verdict against it. */

import { useModel, useProvenance } from "../../workspace/context.ts";
import { hasReadings } from "../comparing.ts";
import { useInspection } from "../context.ts";
import { nameOf } from "../naming.ts";

const Fingerprint = ({ of }: { of: string }) => <code title={of}>{of.slice(0, 8)}</code>;

const identity = ({ partNumber, revision }: { partNumber: string | null; revision: string | null }) =>
  [partNumber, revision && `rev ${revision}`].filter(Boolean).join(" ");

export function Provenance() {
  const { model } = useModel();
  const { arrivedEditedFrom, namesakes } = useProvenance();
  const { fingerprint, received } = model.value;
  const [namesake] = namesakes.value;
  const original = arrivedEditedFrom.value;
  if ((!original && !namesake) || fingerprint === original) return null;
  return (
    <div class="callout" role="note" aria-label="About this specification">
      {original && (
        <p>
          <b>This model was edited</b> before it was sent. It came from <Fingerprint of={original} />.
        </p>
      )}
      {namesake && (
        <p>
          <b>{identity(namesake)}</b> is known in this browser with another fingerprint,{" "}
          <Fingerprint of={namesake.fingerprint} />.
        </p>
      )}
      <p>
        Check <Fingerprint of={received.fingerprint} /> against your order.
      </p>
    </div>
  );
}

export function CarryOffer() {
  const { carryOffer, carryOver } = useInspection();
  const offer = carryOffer.value;
  if (!offer) return null;
  return (
    <fieldset class="callout offer" aria-label="Carry over">
      <p>
        <b>{identity(offer.model)}</b> (<Fingerprint of={offer.model.fingerprint} />) was inspected here, as “
        {nameOf(offer.record)}”. Its settings are not used for this model unless you carry them over.
      </p>
      <div class="row">
        <button type="button" aria-label="Carry over settings" onClick={() => carryOver(false)}>
          Settings
        </button>
        {hasReadings(offer.record.document) && (
          <button type="button" aria-label="Carry over settings and readings" onClick={() => carryOver(true)}>
            Settings and readings
          </button>
        )}
        <button type="button" class="quiet" onClick={() => (carryOffer.value = undefined)}>
          Neither
        </button>
      </div>
    </fieldset>
  );
}
