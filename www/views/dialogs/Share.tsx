import { useSignal } from "@preact/signals";
import { engine } from "../../engine/engine.ts";
import { closeDialog } from "../../state/dialog.ts";
import { counted, sentence } from "../../state/format.ts";
import { saveView } from "../../state/kept.ts";
import { model } from "../../state/model.ts";
import { useQuery } from "../../state/query.ts";
import { readings } from "../../state/readings.ts";
import { Dialog } from "../../widgets/Dialog.tsx";

export function Share() {
  const withReadings = useSignal(true);
  const copying = useSignal<{ link: string; outcome: string } | undefined>(undefined);
  const { answer, error, isCurrent } = useQuery(
    () => ({
      base: location.origin + location.pathname,
      view: saveView({ withMeasurements: withReadings.value }),
      readings: withReadings.value ? readings.value : [],
    }),
    (request) => engine.link(request),
  );
  // A link that is out of date could hold readings that the user has just left out.
  const link = (isCurrent.value && answer.value) || "";
  async function copy() {
    try {
      await navigator.clipboard.writeText(link);
      copying.value = { link, outcome: "Copied." };
    } catch {
      copying.value = { link, outcome: "Select the link and copy it." };
    }
  }
  return (
    <Dialog title="Share" onClose={closeDialog}>
      <p>
        The link holds the whole model and this view. No server sees it. Whoever opens it should find the fingerprint{" "}
        <code>{model.value.fingerprint.slice(0, 8)}</code>.
      </p>
      <label>
        <input
          type="checkbox"
          checked={withReadings.value}
          onChange={() => (withReadings.value = !withReadings.value)}
        />{" "}
        Include measurements ({counted(readings.value.length, "reading")}, and what is typed)
      </label>
      <textarea
        readOnly
        rows={5}
        aria-label="Link"
        value={link}
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      {error.value && <p class="error">{sentence(error.value.message)}</p>}
      <footer>
        <span class="muted grow" role="status">
          {copying.value?.link === link ? copying.value.outcome : counted(link.length, "character")}
        </span>
        <button type="button" class="primary" disabled={!link} onClick={copy}>
          Copy link
        </button>
      </footer>
    </Dialog>
  );
}
