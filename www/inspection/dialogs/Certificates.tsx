/** Each material's composition: the model's, a feedstock's from the library, or the powder's own. */

import { useSignal } from "@preact/signals";
import { errorText, sentence, short } from "../../base/format.ts";
import { asEngineError, type Certificate, type LibraryEntry, type Material } from "../../engine/engine.ts";
import { useEngine, useModel, useQuery } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";

function written({ elements, density }: Pick<Certificate, "elements" | "density">): string {
  const values = [...Object.entries(elements), ...(density === null ? [] : [["density", density] as const])];
  return values.map(([name, value]) => `${name} ${short(value, 6)}`).join(", ");
}

function Row({ material, library }: { material: Material; library: LibraryEntry[] }) {
  const { setCertificate, settingsForm } = useInspection();
  const { name } = material;
  const own = settingsForm.fields.value?.certificates.find(([of]) => of === name)?.[1];
  const refusal = useSignal<string | undefined>(undefined);
  const typing = useSignal<string | undefined>(undefined);
  async function use(certificate: Certificate | string | undefined) {
    const typed = typing.value;
    try {
      await setCertificate(name, certificate);
      refusal.value = undefined;
      if (typing.value === typed) typing.value = undefined;
    } catch (cause) {
      refusal.value = errorText(asEngineError(cause));
    }
  }
  const feedstock = library.find(({ certificate }) => certificate.source === own?.source);
  return (
    <>
      <b>{name}</b>
      <select
        aria-label={`Source of ${name}`}
        value={own ? (feedstock?.name ?? "own") : ""}
        onChange={({ currentTarget }) => use(library.find((entry) => entry.name === currentTarget.value)?.certificate)}
      >
        <option value="">The model’s</option>
        <option value="own" disabled>
          Your certificate
        </option>
        <optgroup label="Handbook values">
          {library.map((entry) => (
            <option key={entry.name}>{entry.name}</option>
          ))}
        </optgroup>
      </select>
      <input
        type="text"
        autoComplete="off"
        aria-label={`Certificate of ${name}`}
        aria-invalid={Boolean(refusal.value)}
        placeholder="Fe bal, Cr 18.6, Ni 9.4, density 8.0"
        value={typing.value ?? written(own ?? material)}
        onInput={({ currentTarget }) => (typing.value = currentTarget.value)}
        onChange={({ currentTarget }) => use(currentTarget.value.trim() || undefined)}
      />
      {refusal.value && <p class="error">{refusal.value} It is not being used.</p>}
      {own?.source && (
        <p class="hint">{sentence(own.source)} Minor elements are at their maximum: replace them with your powder’s.</p>
      )}
    </>
  );
}

export function Certificates() {
  const { session } = useEngine();
  const { model } = useModel();
  const library = useQuery(
    () => true,
    () => session.feedstocks(),
  ).answer.value;
  return (
    <fieldset class="certificates">
      <legend>Certificates, in weight % and g/cm³</legend>
      {model.value.materials.map((material) => (
        <Row key={material.name} material={material} library={library ?? []} />
      ))}
    </fieldset>
  );
}
