import { useDraft, useEngine, useNotices } from "../workspace/context.ts";
import { usePage } from "./context.ts";

function Notice({ text, action, onAction }: { text: string; action: string; onAction(): void }) {
  return (
    <p class="notice">
      {text}
      <button type="button" onClick={onAction}>
        {action}
      </button>
    </p>
  );
}

export function Notices() {
  const { isSlow, stopReason } = useEngine();
  const { earlierEdits, restoreEdits } = useDraft();
  const { notices } = useNotices();
  const { restartEngine } = usePage();
  const dismiss = (text: string) => (notices.value = notices.value.filter((other) => other !== text));
  return (
    <div class="notices" role="status">
      {stopReason.value !== undefined && (
        <Notice
          text={`The engine has stopped: ${stopReason.value}. Your model and readings are intact.`}
          action="Restart"
          onAction={restartEngine}
        />
      )}
      {isSlow.value && (
        <Notice
          text="The engine is taking a long time. A restart loses nothing."
          action="Restart"
          onAction={restartEngine}
        />
      )}
      {earlierEdits.value && (
        <p class="notice">
          This browser has earlier edits to this model, which are not shown.
          <button type="button" onClick={restoreEdits}>
            Restore edits
          </button>
          <button type="button" onClick={() => (earlierEdits.value = "")}>
            Dismiss
          </button>
        </p>
      )}
      {notices.value.map((text) => (
        <Notice key={text} text={text} action="Dismiss" onAction={() => dismiss(text)} />
      ))}
    </div>
  );
}
