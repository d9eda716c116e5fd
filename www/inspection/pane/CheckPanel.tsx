/** Faults in the specification itself, each with its place. */

import { counted, pointText, sentence } from "../../base/format.ts";
import type { Certainty } from "../../engine/engine.ts";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";

const CLEAN: Record<Exclude<Certainty, "found">, string> = { proved: "✓ none, proved", sampled: "none seen, sampled" };

export function CheckPanel() {
  const { session } = useEngine();
  const { model, unit } = useModel();
  const { goTo } = useView();
  const { answer, error } = useQuery(
    () => true,
    () => session.check(),
  );
  if (!answer.value)
    return <p class={error.value ? "error" : "muted"}>{error.value ? sentence(error.value.message) : "Checking…"}</p>;
  const { problems, checks } = answer.value;
  return (
    <div class="tool">
      <p role="status" aria-label="Result of the check">
        <b>{problems.length > 0 ? counted(problems.length, "problem") : "No problems"}</b> in the specification itself.
      </p>
      {model.value.warnings.map((warning) => (
        <p key={warning} class="warning">
          {sentence(warning)}
        </p>
      ))}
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
