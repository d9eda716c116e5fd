/** What the page needs to know of a document without asking the engine. */

import type { Document } from "../engine/engine.ts";

export const isSame = (a: unknown, b: unknown) => a === b || JSON.stringify(a) === JSON.stringify(b);

export const hasReadings = ({ files, typed }: Document) => files.length + typed.length > 0;

const judgedFields = ({ name: _name, heading: _heading, verdict: _verdict, ...others }: Document) => others;

/** Whether they differ in nothing but their names, headings and saved verdicts. */
export const areJudgedAlike = (a: Document, b: Document) => a === b || isSame(judgedFields(a), judgedFields(b));

const numbering = ({ files, typed }: Document) => [
  files.map(({ file, content, options }) => [file, content, options]),
  typed.map(({ reading }) => reading),
];

/** Whether "file 2" and "reading 17" mean the same in both. */
export const areNumberedAlike = (a: Document, b: Document) => a === b || isSame(numbering(a), numbering(b));

/** Whether they are the same, but that one may not have been given its verdict yet. */
export const areCopies = (a: Document, b: Document) =>
  areJudgedAlike(a, b) &&
  isSame([a.name, a.heading], [b.name, b.heading]) &&
  (!a.verdict || !b.verdict || isSame(a.verdict, b.verdict));
