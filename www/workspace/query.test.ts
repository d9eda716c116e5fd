import { signal } from "@preact/signals";
import { expect, test } from "vitest";
import { deferred, settle } from "../testing/fakes.ts";
import { testPage } from "../testing/page.ts";
import type { QueryOptions } from "./query.ts";

/** A query on an open model that has asked its question 1. `reply` answers the last question that it asked. */
async function asking(options?: QueryOptions) {
  const page = testPage();
  await page.open("bar");
  const question = signal<number | null | undefined>(1);
  const asked: number[] = [];
  let pending = deferred<string>();
  const ask = (number: number) => {
    asked.push(number);
    pending = deferred();
    return pending.promise;
  };
  const query = page.queries.query(() => question.value, ask, options);
  const reply = (answer: string | Error) => {
    if (answer instanceof Error) pending.reject(answer);
    else pending.resolve(answer);
    return settle();
  };
  return { page, question, asked, query, reply };
}

test("an answer to an earlier question is not current, and the questions in between are never asked", async () => {
  const { page, question, asked, query, reply } = await asking();
  question.value = 2;
  question.value = 3;
  await reply("one");
  expect([query.answer.value, query.isCurrent.value, page.activity.isBusy.value]).toEqual(["one", false, true]);
  await reply("three");
  expect([query.answer.value, query.isCurrent.value, page.activity.isBusy.value]).toEqual(["three", true, false]);
  expect(asked).toEqual([1, 3]);
});

test("an answer about another model is never shown", async () => {
  const { page, query, reply } = await asking({ outlivesEdits: true });
  await page.open("pulley");
  await reply("about the bar");
  expect(query.answer.value).toBeUndefined();
  await reply("about the pulley");
  expect(query.answer.value).toBe("about the pulley");
});

test.each([
  [false, undefined],
  [true, "one"],
])("with outlivesEdits %s, an edit leaves the answer %s", async (outlivesEdits, left) => {
  const { page, query, reply } = await asking({ outlivesEdits });
  await reply("one");
  page.draft.revise({ text: "bar, edited", files: [] });
  expect(query.isCurrent.value).toBe(false);
  await settle();
  expect(query.answer.value).toBe(left);
});

test("null leaves the last answer, and undefined takes it away", async () => {
  const { question, asked, query, reply } = await asking();
  await reply("one");
  question.value = null;
  expect([query.answer.value, query.isCurrent.value]).toEqual(["one", false]);
  question.value = undefined;
  expect(query.answer.value).toBeUndefined();
  expect(asked).toEqual([1]);
});

test("an error replaces the answer, and a restart of the engine asks again", async () => {
  const { page, asked, query, reply } = await asking();
  await reply(new Error("too fine"));
  expect(query.error.value?.message).toBe("too fine");
  page.restartEngine();
  await reply("one");
  expect([query.answer.value, query.error.value]).toEqual(["one", undefined]);
  expect(asked).toEqual([1, 1]);
});

test("a query that was disposed of asks nothing more", async () => {
  const { question, asked, query, reply } = await asking();
  question.value = 2;
  query.dispose();
  await reply("one");
  question.value = 3;
  expect(asked).toEqual([1]);
});
