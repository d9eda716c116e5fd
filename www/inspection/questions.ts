/** A file's questions and their answers. The engine asks only what is still open, so those that were answered are kept here. */

import type { Answer, Choice, Question, ReadOptions } from "../engine/engine.ts";

/** What the user has been asked of a file, and how it is to be read. */
export interface Answered {
  asked: Question[];
  options: ReadOptions;
}

const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

function holds(options: ReadOptions, answer: Answer): boolean {
  return answer.setting === "columns"
    ? (options.columns ?? []).some((own) => isSame(own, answer.value))
    : isSame(options[answer.setting], answer.value);
}

function without(options: ReadOptions, answer: Answer): ReadOptions {
  if (answer.setting === "columns")
    return { ...options, columns: options.columns?.filter(([column]) => column !== answer.value[0]) ?? [] };
  return { ...options, [answer.setting]: answer.setting === "tables" ? [] : null };
}

function withAnswer(options: ReadOptions, answer: Answer): ReadOptions {
  return answer.setting === "columns"
    ? { ...options, columns: [...(without(options, answer).columns ?? []), answer.value] }
    : { ...options, [answer.setting]: answer.value };
}

const answersOf = (question: Question) => question.choices.flatMap(({ answers }) => answers);

/** The choice that the options agree with, if any. */
export const chosenIn = (options: ReadOptions, { choices }: Question) =>
  choices.find(({ answers }) => answers.every((answer) => holds(options, answer)));

/** Adds the questions that are new, each with its likely answer. */
export function withQuestions(before: Answered, questions: Question[]): Answered {
  const added = questions.filter((question) => !before.asked.some((old) => isSame(old, question)));
  if (added.length === 0) return before;
  const likely = added.flatMap(({ has_likely, choices }) => (has_likely ? (choices[0]?.answers ?? []) : []));
  return { asked: [...before.asked, ...added], options: likely.reduce(withAnswer, before.options) };
}

/** Reads another table. What was answered of the last one is taken back, since it could misread this one. */
export function withAnotherTable({ asked, options }: Answered, change: ReadOptions): Answered {
  const holdsOn = (question: Question) =>
    answersOf(question).every(({ setting }) => setting === "sheet" || (setting === "tables" && "tables" in change));
  const stale = asked.filter((question) => !holdsOn(question)).flatMap(answersOf);
  const lines = "sheet" in change ? { header_line: null, data_lines: null } : {};
  return {
    asked: asked.filter(holdsOn),
    options: { ...stale.reduce(without, options), columns: [], tables: [], ...lines, ...change },
  };
}

export function withChoice(before: Answered, question: Question, choice: Choice): Answered {
  const [first] = choice.answers;
  if (first?.setting === "sheet" || first?.setting === "tables") return withAnotherTable(before, withAnswer({}, first));
  const cleared = answersOf(question).reduce(without, before.options);
  return { ...before, options: choice.answers.reduce(withAnswer, cleared) };
}
