import { useEngine } from "../workspace/context.ts";

/** The empty panes and the engine's download, until there is a model. `index.html` starts with a copy of this. */
export function Loading() {
  const share = useEngine().downloaded.value;
  return (
    <>
      <div class="blank" style="grid-area: regions" />
      <p class="starting">
        {share === 1 ? "Starting…" : "Loading Transect…"}
        {share === undefined ? (
          <progress key="unknown" aria-label="Loading" />
        ) : (
          <progress aria-label="Loading" value={share} />
        )}
      </p>
      <div class="blank" style="grid-area: plot" />
      <div class="blank" style="grid-area: inspector" />
    </>
  );
}
