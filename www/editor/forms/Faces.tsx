/** A list of faces, to which a click in the 3D view adds. */

import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { pointText, sentence } from "../../base/format.ts";
import type { Vec3 } from "../../base/space.ts";
import { asEngineError, type FaceReference } from "../../engine/engine.ts";
import { useViewer } from "../../viewer/context.ts";
import { useDraft, useEngine, useQuery } from "../../workspace/context.ts";
import { useEditor } from "../context.ts";
import { type Path, textOf } from "../settings.ts";
import { Field, isPoint, Line, Menu, Remove } from "./fields.tsx";

const isReference = (value: unknown): value is FaceReference => typeof value === "string" || isPoint(value);

/** Give it a `key` that follows its path. */
export function Faces({ label, path, tone = "first" }: { label: string; path: Path; tone?: "first" | "second" }) {
  const { session } = useEngine();
  const { applied } = useDraft();
  const { facePicking, shownFaces } = useViewer();
  const { listAt, queuePick, set } = useEditor();
  const [id, listed] = [JSON.stringify(path), listAt(path)];
  const miss = useSignal("");
  const names = useQuery(
    () => path,
    (path) => session.faceNames(path),
    { outlivesEdits: true },
  ).answer.value;
  useEffect(() => {
    const own = { path, tone };
    shownFaces.value = [...shownFaces.value, own];
    return () => {
      shownFaces.value = shownFaces.value.filter((other) => other !== own);
      if (facePicking.value?.id === id) facePicking.value = undefined;
    };
  }, [id]);

  const pick = (ray: [Vec3, Vec3]) => {
    queuePick(async () => {
      try {
        await applied();
        set(path, await session.toggleFace({ path, listed: listAt(path).filter(isReference), ray }));
        miss.value = "";
      } catch (cause) {
        miss.value = sentence(asEngineError(cause).message);
      }
    });
  };
  const isPicking = facePicking.value?.id === id;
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
            facePicking.value = isPicking ? undefined : { id, region: path[1] ?? "", label, pick };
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

/** The angle at which a mesh is divided into faces. Other shapes have their own faces, and show nothing. */
export function Crease({ gradient }: { gradient: Path }) {
  const { listAt } = useEditor();
  if (!textOf(listAt([...gradient.slice(0, -1), "shape"])).includes("mesh(")) return null;
  return (
    <Line caption="Crease angle">
      <Field label="Crease angle" path={[...gradient, "crease"]} otherwise="30 * deg" />
    </Line>
  );
}
