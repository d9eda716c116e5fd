/** All that a file of readings leaves open, with the likely answers chosen. */

import { useId } from "preact/hooks";
import { noteText } from "../../base/format.ts";
import { useInspection } from "../context.ts";
import { type Answered, chosenIn, withChoice } from "../questions.ts";

export function Questions({ asked, options }: Answered) {
  const { changeAnswers } = useInspection();
  const name = useId();
  if (asked.length === 0) return null;
  return (
    <section class="callout offer questions" aria-label="Questions on the file">
      <p class="muted">The file leaves this open. Check the answers before you use it.</p>
      {asked.map((question, index) => (
        <fieldset key={question.text}>
          <legend>{noteText(question.text)}</legend>
          {question.choices.map((choice) => (
            <label key={choice.label}>
              <input
                type="radio"
                name={`${name}-${index}`}
                checked={chosenIn(options, question) === choice}
                onChange={() => changeAnswers((before) => withChoice(before, question, choice))}
              />{" "}
              {choice.label}
            </label>
          ))}
        </fieldset>
      ))}
    </section>
  );
}
