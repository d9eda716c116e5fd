import { isSlow, stoppage } from "../engine/engine.ts";
import { earlierEdits } from "../state/draft.ts";
import { notices } from "../state/notices.ts";
import { restart } from "../state/recovery.ts";
import { restoreEdits } from "../state/revise.ts";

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
  const dismiss = (text: string) => (notices.value = notices.value.filter((other) => other !== text));
  return (
    <div class="notices" role="status">
      {stoppage.value !== undefined && (
        <Notice
          text={`The engine has stopped: ${stoppage.value}. Your model and readings are intact.`}
          action="Restart"
          onAction={restart}
        />
      )}
      {isSlow.value && (
        <Notice text="The engine is taking a long time. A restart loses nothing." action="Restart" onAction={restart} />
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
