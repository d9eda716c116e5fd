import { useComputed, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { counted, sentence } from "../base/format.ts";
import type { Document } from "../engine/engine.ts";
import { useInspection } from "../inspection/context.ts";
import { Dialog } from "../widgets/Dialog.tsx";
import { download } from "../widgets/download.ts";
import {
  useDialogs,
  useEngine,
  useModel,
  useNotices,
  useProvenance,
  useQuery,
  useSavedView,
} from "../workspace/context.ts";
import { ShareProblems } from "./ShareProblems.tsx";

const base = () => location.origin + location.pathname;

interface LinkProps {
  label: string;
  link: string;
  rows: number;
  isPrimary: boolean;
  onCopied?(): void;
  /** More buttons. */
  children?: ComponentChildren;
}

function LinkToCopy({ label, link, rows, isPrimary, onCopied, children }: LinkProps) {
  const copying = useSignal<{ link: string; outcome: string } | undefined>(undefined);
  async function copy() {
    try {
      await navigator.clipboard.writeText(link);
      copying.value = { link, outcome: "Copied." };
      onCopied?.();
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
        onCopy={onCopied}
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
  const { editedFrom } = useProvenance();
  const { document, inspection, keeper, noteCopy, readingToAdd, record } = useInspection();
  const withInspection = useSignal(true);
  const isSaving = useSignal(false);
  // One that was never touched holds only the laboratory's profile, which the receiver has no use for.
  const isUntouched = useComputed(() => record.value?.stamp === "" && !keeper.isUnsaved(record.value));
  const contents = () => ({
    request: {
      base: base(),
      view: saveView({ withMeasurements: withInspection.value }),
      edited_from: editedFrom.value ?? null,
    },
    sent: withInspection.value && (!isUntouched.value || readingToAdd.value) ? document.value : undefined,
  });
  const { answer, error, isCurrent } = useQuery(contents, ({ request, sent }) => session.share(request, sent));
  const count = inspection.answer.value?.parts.reduce((sum, { readings }) => sum + readings, 0);
  const noteSent = (sent: Document | undefined) => sent && !isUntouched.value && noteCopy(sent);
  // A link that is out of date could hold readings that the user has just left out.
  const link = (isCurrent.value && answer.value?.link) || "";
  const isTooLarge = answer.value?.link === null || error.value !== undefined;
  const safeLength = answer.value?.longestSafeLink ?? 0;
  const isLong = isTooLarge || (answer.value?.link?.length ?? 0) > safeLength;

  async function savePackage() {
    isSaving.value = true;
    try {
      const { request, sent } = contents();
      download(`${fileStem.value}.transect`, new Blob([await session.package(request, sent)]));
      noteSent(sent);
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
          checked={withInspection.value}
          onChange={() => (withInspection.value = !withInspection.value)}
        />{" "}
        Include the inspection ({count === undefined ? "its readings" : counted(count, "reading")}, its settings and
        what is typed)
      </label>
      {editedFrom.value && (
        <p class="warning">
          Whoever opens it is told that the model was edited from <code>{editedFrom.value.slice(0, 8)}</code>.
        </p>
      )}
      {isLong && (
        <p class="warning">
          {isTooLarge
            ? sentence(
                error.value?.message ??
                  `this model${contents().sent ? ", with its inspection," : ""} is too large for a link`,
              )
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
        <LinkToCopy
          label="Link"
          link={link}
          rows={isLong ? 3 : 5}
          isPrimary={!isLong}
          onCopied={() => link && noteSent(contents().sent)}
        >
          {save}
        </LinkToCopy>
      )}
      {isLong && <ShortLink />}
      {(answer.value || error.value) && <ShareProblems />}
    </Dialog>
  );
}
