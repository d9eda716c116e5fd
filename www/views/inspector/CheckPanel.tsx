/** Faults in the specification itself, each with its place. */

import { type Certainty, engine } from "../../engine/engine.ts";
import { counted, pointText, sentence } from "../../state/format.ts";
import { unit } from "../../state/model.ts";
import { useQuery } from "../../state/query.ts";
import { goTo } from "../../state/view.ts";

const CLEAN: Record<Exclude<Certainty, "found">, string> = { proved: "✓ none, proved", sampled: "none seen, sampled" };

export function CheckPanel() {
  const { answer, error } = useQuery(
    () => true,
    () => engine.check(),
  );
  if (!answer.value)
    return <p class={error.value ? "error" : "muted"}>{error.value ? sentence(error.value.message) : "Checking…"}</p>;
  const { problems, checks } = answer.value;
  return (
    <div class="tool">
      <p role="status" aria-label="Result of the check">
        <b>{problems.length > 0 ? counted(problems.length, "problem") : "No problems"}</b> in the specification itself.
      </p>
      <ul class="checks">
        {checks.map(({ kind, about, result }) => {
          const own = problems.filter((problem) => problem.kind === kind);
          return (
            <li key={kind}>
              <p class="row">
                <span class="grow">{about}</span>
                <span class={result}>{result === "found" ? `✕ ${own.length} found` : CLEAN[result]}</span>
              </p>
              {own.map(({ at, message }) => (
                <p key={message + String(at)} class="flaw">
                  {message}{" "}
                  <button type="button" class="link" onClick={() => goTo(at)}>
                    At {pointText(at, 4)} {unit.value}
                  </button>
                </p>
              ))}
            </li>
          );
        })}
      </ul>
      <p class="hint">Proved holds at every point of the part. Sampled holds at the points that were tried.</p>
    </div>
  );
}
