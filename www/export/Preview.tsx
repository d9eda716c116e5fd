/** One layer as it will be written, with the means to step through them. */

import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { sentence, short } from "../base/format.ts";
import type { LayerPreview, PlannedExport } from "../engine/engine.ts";
import { Swatch } from "../widgets/Swatch.tsx";
import { useEngine, useModel, useQuery } from "../workspace/context.ts";
import type { Query } from "../workspace/query.ts";
import { useExport } from "./context.ts";

const ZOOMS = [1, 2, 4, 8];

function Picture({ preview, zoom, label }: { preview: LayerPreview; zoom: number; label: string }) {
  const address = useMemo(
    () => URL.createObjectURL(new Blob([preview.image], { type: preview.media_type })),
    [preview],
  );
  useEffect(() => () => URL.revokeObjectURL(address), [address]);
  // Voxels need not be square, so the shape comes from the layer and not from the image.
  const ratio = preview.extent[0] / preview.extent[1];
  const style = { width: `calc(${zoom} * min(100cqw, ${ratio} * 100cqh))`, aspectRatio: String(ratio) };
  return <img src={address} alt={label} style={style} />;
}

export function Preview({ plan }: { plan: Query<PlannedExport> }) {
  const { session } = useEngine();
  const { model, unit } = useModel();
  const { request } = useExport();
  // The place is kept as a share of the height, so that it survives a change of layer height.
  const height = useSignal(0.5);
  const material = useSignal(0);
  const zoom = useSignal(1);
  const count = () => plan.answer.value?.estimate.layer_count ?? 1;
  const layer = () => Math.min(Math.floor(height.value * count()), count() - 1);
  const goTo = (layer: number) => (height.value = (Math.min(Math.max(layer, 0), count() - 1) + 0.5) / count());
  const { answer, error } = useQuery(
    () => plan.answer.value && { layer: layer(), material: material.value },
    async (asked) => ({ ...asked, preview: await session.previewLayer(asked.layer, asked.material) }),
  );

  const { preview, layer: shown = 0 } = answer.value ?? {};
  const isGrey = request.value.format === "stack" && request.value.stack.grey;
  const legend = request.value.format === "stack" && !isGrey ? model.value.materials : (preview?.legend ?? []);
  return (
    <section class="layer-preview" aria-label="Layers">
      <div class="plate" tabIndex={zoom.value > 1 ? 0 : undefined}>
        {preview && <Picture preview={preview} zoom={zoom.value} label={`Layer ${shown}, seen from above`} />}
        {error.value && <p class="error">{sentence(error.value.message)}</p>}
      </div>
      <div class="row">
        <button type="button" aria-label="Layer below" onClick={() => goTo(layer() - 1)}>
          −
        </button>
        <input
          type="range"
          class="grow"
          aria-label="Layer"
          max={count() - 1}
          value={layer()}
          onInput={({ currentTarget }) => goTo(currentTarget.valueAsNumber)}
        />
        <button type="button" aria-label="Layer above" onClick={() => goTo(layer() + 1)}>
          +
        </button>
        {isGrey && (
          <select
            aria-label="Material shown"
            value={material.value}
            onChange={(event) => (material.value = event.currentTarget.selectedIndex)}
          >
            {model.value.materials.map(({ name }, index) => (
              <option key={name} value={index}>
                {name}
              </option>
            ))}
          </select>
        )}
        <select
          aria-label="Zoom"
          value={zoom.value}
          onChange={(event) => (zoom.value = Number(event.currentTarget.value))}
        >
          {ZOOMS.map((times) => (
            <option key={times} value={times}>
              {times === 1 ? "Fit" : `× ${times}`}
            </option>
          ))}
        </select>
      </div>
      <p class="caption">
        {preview && (
          <>
            <b>Layer {shown}</b>, {preview.heights.map((height) => short(height, 5)).join(" to ")} {unit.value} above
            the plate{preview.note ? `: ${preview.note}` : ""}
          </>
        )}
      </p>
      <ul class="layer-legend">
        {legend.map(({ name, color }) => (
          <li key={name} class="row">
            <Swatch color={color} /> {name}
          </li>
        ))}
      </ul>
      {preview?.text && <pre class="layer-text">{preview.text}</pre>}
    </section>
  );
}
