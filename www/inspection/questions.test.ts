import { expect, test } from "vitest";
import type { Answer, Choice, Question } from "../engine/engine.ts";
import { chosenIn, withChoice, withQuestions } from "./questions.ts";

const question = (has_likely: boolean, ...answers: Answer[]): Question => ({
  text: String(answers[0]?.setting),
  has_likely,
  choices: answers.map((answer) => ({ label: String(answer.value), answers: [answer] })),
});
const sheet = question(true, { setting: "sheet", value: "A" }, { setting: "sheet", value: "B" });
const basis = question(true, { setting: "basis", value: "weight" }, { setting: "basis", value: "atomic" });
const twins = question(
  true,
  { setting: "columns", value: ["5", "ignore"] },
  { setting: "columns", value: ["4", "ignore"] },
);
const counts = question(false, { setting: "scale", value: "ppm" });
const fresh = { asked: [], options: {} };

test("likely answers are chosen once, and a question with none stays open", () => {
  const first = withQuestions(fresh, [basis, counts]);
  expect(first.options).toEqual({ basis: "weight" });
  expect(chosenIn(first.options, counts)).toBeUndefined();
  const cleared = { ...first, options: {} };
  expect(withQuestions(cleared, [basis])).toBe(cleared);
});

test("another choice takes back the last one", () => {
  const { options } = withChoice(withQuestions(fresh, [twins]), twins, twins.choices[1] as Choice);
  expect(options.columns).toEqual([["4", "ignore"]]);
});

test("the answers for one sheet are not carried to another", () => {
  const { asked, options } = withChoice(withQuestions(fresh, [sheet, basis, twins]), sheet, sheet.choices[1] as Choice);
  expect(asked).toEqual([sheet]);
  expect(options).toMatchObject({ sheet: "B", basis: null, columns: [] });
});
