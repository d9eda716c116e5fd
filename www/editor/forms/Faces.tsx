/** A list of faces, to which a click in the 3D view adds. */

import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { asEngineError, engine, type FaceReference } from "../../engine/engine.ts";
import { pointText, sentence } from "../../state/format.ts";
import { picking, shownFaces } from "../../state/highlight.ts";
import { useQuery } from "../../state/query.ts";
import { revised } from "../../state/revise.ts";
import type { Vec3 } from "../../state/space.ts";
import { listAt, type Path, set, textOf } from "../settings.ts";
import { Field, isPoint, Line, Menu, Remove } from "./fields.tsx";

const isReference = (value: unknown): value is FaceReference => typeof value === "string" || isPoint(value);

/** One pick at a time, so that each starts from the list that the last one left. */
let picks = Promise.resolve();

/** Give it a `key` that follows its path. */
export function Faces({ label, path, tone = "first" }: { label: string; path: Path; tone?: "first" | "second" }) {
  const [id, listed] = [JSON.stringify(path), listAt(path)];
  const miss = useSignal("");
  const names = useQuery(
    () => path,
    (path) => engine.faceNames(path),
    { outlivesEdits: true },
  ).answer.value;
  useEffect(() => {
    const own = { path, tone };
    shownFaces.value = [...shownFaces.value, own];
    return () => {
      shownFaces.value = shownFaces.value.filter((other) => other !== own);
      if (picking.value?.id === id) picking.value = undefined;
    };
  }, [id]);

  const pick = (ray: [Vec3, Vec3]) => {
    picks = picks.then(async () => {
      try {
        await revised();
        set(path, await engine.toggleFace({ path, listed: listAt(path).filter(isReference), ray }));
        miss.value = "";
      } catch (cause) {
        miss.value = sentence(asEngineError(cause).message);
      }
    });
  };
  const isPicking = picking.value?.id === id;
  return (
    <Line caption={label}>
      <fieldset class="faces" aria-label={label}>
        {listed.map((face, index) => {
          const words = isPoint(face) ? `at ${pointText(face, 4)}` : textOf(face);
          return (
            <span key={index} class={`chip ${tone}`}>
              {words}
              <Remove what={`face ${words}`} onClick={() => set(path, listed.toSpliced(index, 1))} />
            </span>
          );
        })}
        <button
          type="button"
          aria-pressed={isPicking}
          onClick={() => {
            miss.value = "";
            picking.value = isPicking ? undefined : { id, region: path[1] ?? "", label, pick };
          }}
        >
          Pick in 3D
        </button>
        <Menu
          label="Add"
          options={(names ?? []).filter((name) => !listed.includes(name))}
          onChange={(name) => set(path, [...listed, name])}
        />
        {isPicking && miss.value && (
          <p class="error" role="alert">
            {miss.value}
          </p>
        )}
      </fieldset>
    </Line>
  );
}

/** Only a mesh is divided by it. */
export function Crease({ gradient }: { gradient: Path }) {
  if (!textOf(listAt([...gradient.slice(0, -1), "shape"])).includes("mesh(")) return null;
  return (
    <Line caption="Crease angle">
      <Field label="Crease angle" path={[...gradient, "crease"]} otherwise="30 * deg" />
    </Line>
  );
}
