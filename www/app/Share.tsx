import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { counted, sentence } from "../base/format.ts";
import { useInspection } from "../inspection/context.ts";
import { Dialog } from "../widgets/Dialog.tsx";
import { download } from "../widgets/download.ts";
import { useDialogs, useEngine, useModel, useNotices, useQuery, useSavedView } from "../workspace/context.ts";

const base = () => location.origin + location.pathname;

interface LinkProps {
  label: string;
  link: string;
  rows: number;
  isPrimary: boolean;
  /** More buttons. */
  children?: ComponentChildren;
}

function LinkToCopy({ label, link, rows, isPrimary, children }: LinkProps) {
  const copying = useSignal<{ link: string; outcome: string } | undefined>(undefined);
  async function copy() {
    try {
      await navigator.clipboard.writeText(link);
      copying.value = { link, outcome: "Copied." };
    } catch {
      copying.value = { link, outcome: "Select the link and copy it." };
    }
  }
  return (
    <>
      <textarea
        readOnly
        rows={rows}
        aria-label={label}
        value={link}
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      <footer>
        <span class="muted grow" role="status">
          {copying.value?.link === link ? copying.value.outcome : counted(link.length, "character")}
        </span>
        {children}
        <button type="button" class={isPrimary ? "primary" : undefined} disabled={!link} onClick={copy}>
          Copy {label.toLowerCase()}
        </button>
      </footer>
    </>
  );
}

function ShortLink() {
  const { session } = useEngine();
  const { fileStem } = useModel();
  const address = useSignal("");
  const { answer, error, isCurrent } = useQuery(
    () => address.value.trim() || undefined,
    (typed) => session.linkToPackage(base(), typed),
  );
  const link = (isCurrent.value && answer.value) || "";
  return (
    <>
      <h3>A short link</h3>
      <label class="stacked">
        Put the package on your own server, and give its address
        <input
          type="text"
          inputMode="url"
          spellcheck={false}
          placeholder={`https://example.org/parts/${fileStem.value}.transect`}
          value={address.value}
          onInput={({ currentTarget }) => (address.value = currentTarget.value)}
        />
      </label>
      {error.value && <p class="error">{sentence(error.value.message)}</p>}
      {link && <LinkToCopy label="Short link" link={link} rows={3} isPrimary={false} />}
      <p class="hint">The link holds the fingerprint, and will not open a package whose model was changed.</p>
    </>
  );
}

export function Share() {
  const { session } = useEngine();
  const { fileStem, model } = useModel();
  const { reportProblem } = useNotices();
  const { closeDialog } = useDialogs();
  const { saveView } = useSavedView();
  const { inspection, readings } = useInspection();
  const withReadings = useSignal(true);
  const isSaving = useSignal(false);
  const request = () => ({
    base: base(),
    view: saveView({ withMeasurements: withReadings.value }),
    readings: withReadings.value ? readings.value : [],
  });
  const { answer, error, isCurrent } = useQuery(request, (asked) => session.share(asked));
  // A link that is out of date could hold readings that the user has just left out.
  const link = (isCurrent.value && answer.value?.link) || "";
  const isTooLarge = answer.value?.link === null || error.value !== undefined;
  const safeLength = answer.value?.longestSafeLink ?? 0;
  const isLong = isTooLarge || (answer.value?.link?.length ?? 0) > safeLength;

  async function savePackage() {
    isSaving.value = true;
    try {
      download(`${fileStem.value}.transect`, new Blob([await session.package(request())]));
    } catch (cause) {
      reportProblem("Cannot save the package", cause);
    } finally {
      isSaving.value = false;
    }
  }
  const save = (
    <button type="button" class={isLong ? "primary" : undefined} disabled={isSaving.value} onClick={savePackage}>
      Save package
    </button>
  );
  return (
    <Dialog title="Share" onClose={closeDialog}>
      <p>
        A link or a package holds the whole model and this view. No server sees it. Whoever opens it should find the
        fingerprint <code>{model.value.fingerprint.slice(0, 8)}</code>.
      </p>
      <label>
        <input
          type="checkbox"
          checked={withReadings.value}
          onChange={() => (withReadings.value = !withReadings.value)}
        />{" "}
        Include measurements ({counted(inspection.answer.value?.count ?? readings.value.length, "reading")}, and what is
        typed)
      </label>
      {isLong && (
        <p class="warning">
          {isTooLarge
            ? sentence(error.value?.message ?? "this model is too large for a link")
            : `Mail programs may cut a link of more than ${counted(safeLength, "character")}.`}{" "}
          Send the package, or a short link to it.
        </p>
      )}
      {isTooLarge ? (
        <footer>
          <span class="grow" />
          {save}
        </footer>
      ) : (
        <LinkToCopy label="Link" link={link} rows={isLong ? 3 : 5} isPrimary={!isLong}>
          {save}
        </LinkToCopy>
      )}
      {isLong && <ShortLink />}
    </Dialog>
  );
}
