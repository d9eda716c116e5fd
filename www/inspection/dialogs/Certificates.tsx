/** Each material's composition: the model's, a feedstock's from the library, or the powder's own. */

import { useSignal } from "@preact/signals";
import { sentence, short } from "../../base/format.ts";
import { asEngineError, type Certificate, type LibraryEntry, type Material } from "../../engine/engine.ts";
import { useEngine, useModel, useQuery } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";

function written({ elements, density }: Pick<Certificate, "elements" | "density">): string {
  const values = [...Object.entries(elements), ...(density === null ? [] : [["density", density] as const])];
  return values.map(([name, value]) => `${name} ${short(value, 6)}`).join(", ");
}

function Row({ material, library }: { material: Material; library: LibraryEntry[] }) {
  const { session } = useEngine();
  const { changeSettings, settings } = useInspection();
  const { name } = material;
  const own = settings.value.certificates.find(([of]) => of === name)?.[1];
  const refused = useSignal<{ text: string; cause: string } | undefined>(undefined);
  const typing = useSignal<string | undefined>(undefined);
  function use(certificate: Certificate | undefined) {
    const others = settings.value.certificates.filter(([of]) => of !== name);
    [refused.value, typing.value] = [undefined, undefined];
    changeSettings({ certificates: certificate ? [...others, [name, certificate]] : others });
  }
  async function read(text: string) {
    try {
      use(text.trim() ? await session.readCertificate(text) : undefined);
    } catch (cause) {
      refused.value = { text, cause: asEngineError(cause).message };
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
        aria-invalid={Boolean(refused.value)}
        placeholder="Fe bal, Cr 18.6, Ni 9.4, density 8.0"
        value={typing.value ?? written(own ?? material)}
        onInput={({ currentTarget }) => (typing.value = currentTarget.value)}
        onChange={({ currentTarget }) => read(currentTarget.value)}
      />
      {refused.value && <p class="error">{sentence(refused.value.cause)} It is not being used.</p>}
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
