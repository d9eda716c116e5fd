/** STEP files, cut into triangles by occt-import-js. Nothing here is fetched until one is opened. */

import script from "occt-import-js/dist/occt-import-js.js?url";
import module from "occt-import-js/dist/occt-import-js.wasm?url";
import type { CadSolid } from "../../engine/engine.ts";

interface Assembly {
  name: string;
  meshes: number[];
  children: Assembly[];
}

interface Mesh {
  name: string;
  color?: [number, number, number];
  brep_faces: { first: number; last: number }[];
  attributes: { position: { array: number[] } };
  index: { array: number[] };
}

type Outcome = { success: true; root: Assembly; meshes: Mesh[] } | { success: false; cause?: string };

/** A solid is often unnamed, and known by the part that it belongs to. */
function partNames({ name, meshes, children }: Assembly, outer = ""): [number, string][] {
  const own = meshes.map((mesh): [number, string] => [mesh, name || outer]);
  return [...own, ...children.flatMap((child) => partNames(child, name || outer))];
}

export async function readStep(bytes: Uint8Array, cancelled: AbortSignal): Promise<CadSolid[]> {
  const worker = new Worker(new URL("./worker.ts", import.meta.url));
  const outcome = await new Promise<Outcome>((resolve, reject) => {
    cancelled.onabort = () => reject(cancelled.reason);
    if (cancelled.aborted) reject(cancelled.reason);
    worker.onmessage = ({ data }: MessageEvent<Outcome>) => resolve(data);
    worker.onerror = ({ message }) => resolve({ success: false, cause: message || "it could not be fetched" });
    const [scriptAddress, moduleAddress] = [script, module].map((path) => new URL(path, location.href).href);
    worker.postMessage({ script: scriptAddress, module: moduleAddress, bytes });
  }).finally(() => worker.terminate());

  if (!outcome.success) {
    throw new Error(
      outcome.cause ? `the STEP reader failed: ${outcome.cause}` : "this STEP file is damaged or cut short",
    );
  }
  if (outcome.meshes.length === 0) throw new Error("this STEP file holds no solid");
  const names = new Map(partNames(outcome.root));
  return outcome.meshes.map((mesh, index) => ({
    name: (mesh.name === "SOLID" ? "" : mesh.name) || names.get(index) || "solid",
    color: mesh.color ?? null,
    coordinates: mesh.attributes.position.array,
    corners: mesh.index.array,
    faces: mesh.brep_faces.map(({ first, last }) => [first, last]),
  }));
}
