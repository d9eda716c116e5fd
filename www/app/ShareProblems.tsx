/** What a check finds in the specification that is about to be sent. It warns, and stops nothing. */

import { counted, sentence } from "../base/format.ts";
import { useEngine, useModel, useQuery } from "../workspace/context.ts";

const MOST_SHOWN = 3;

/** The engine answers in turn and a check may take seconds, so show this only once the link is made. */
export function ShareProblems() {
  const { session } = useEngine();
  const { model } = useModel();
  const { answer } = useQuery(
    () => true,
    () => session.check(),
  );
  const problems = answer.value?.problems.map(({ message }) => message) ?? [];
  const remarks = [...new Set([...problems, ...model.value.warnings.map(sentence)])];
  const more = remarks.length - MOST_SHOWN;
  if (remarks.length === 0) return null;
  return (
    <section aria-label="Found in the specification" aria-live="polite">
      <h3>Found in the specification</h3>
      {remarks.slice(0, MOST_SHOWN).map((remark) => (
        <p key={remark} class="warning">
          {remark}
        </p>
      ))}
      {more > 0 && <p class="hint">Check lists {counted(more, "other")}.</p>}
    </section>
  );
}
