import { expect, test } from "vitest";
import { settle } from "../testing/fakes.ts";
import { testPage } from "../testing/page.ts";

async function editing(...texts: string[]) {
  const page = testPage();
  await page.open("bar");
  for (const text of texts) page.draft.revise({ text, files: [] });
  await page.draft.applied();
  return page;
}

test("an edit changes the model, which is still stored under the fingerprint that it came with", async () => {
  const { models, draft, view } = await editing("height 50");
  expect(models.model.value.fingerprint).toBe("height 50");
  expect(models.model.value.received.fingerprint).toBe("bar");
  expect([draft.isEdited.value, draft.isModelStale.value]).toEqual([true, false]);
  expect(view.point.value).toEqual([5, 5, 25]);
});

test("of quick edits only the last is tried", async () => {
  const { workers } = await editing("a", "ab", "abc");
  const opened = workers[0]?.calls.filter(({ method }) => method === "open").map(({ args }) => args[0]);
  expect(opened).toMatchObject([{ text: "bar" }, { text: "abc" }]);
});

test("an edit with an error leaves the last model on show, and withholds verdicts until it is mended", async () => {
  const { models, draft, inspection } = await editing("broken");
  expect(draft.draftError.value?.message).toBe("cannot read broken");
  expect(models.model.value.fingerprint).toBe("bar");
  expect(inspection.judged.value).toBeUndefined();
  draft.revise({ text: "mended", files: [] });
  await settle();
  expect(draft.draftError.value).toBeUndefined();
  expect(inspection.judged.value).toMatchObject({ count: 0 });
});

test("edits and their files come back after a reload", async () => {
  const first = await editing("edited");
  expect(await first.draft.addFile(new File(["1"], "it's.stl"))).toBe("it_s.stl");
  expect(await first.draft.addFile(new File(["2"], "it's.stl"))).toBe("2-it_s.stl");
  const { start, draft } = testPage({ browser: first.browser });
  await start();
  expect(draft.source.value).toMatchObject({ text: "edited", files: [{ name: "it_s.stl" }, { name: "2-it_s.stl" }] });
  expect(draft.isEditing.value).toBe(true);
});

test("a model that is opened again shows as it was received, with the edits on offer", async () => {
  const { open, draft } = await editing("edited");
  await open("bar");
  expect([draft.source.value.text, draft.earlierEdits.value]).toEqual(["bar", "edited"]);
  await draft.restoreEdits();
  expect(draft.source.value.text).toBe("edited");
});

test("the user is told when edits cannot be stored", async () => {
  const { browser, draft, notices } = await editing();
  browser.isFull = true;
  draft.revise({ text: "edited", files: [] });
  expect(notices.notices.value).toEqual([expect.stringContaining("not keeping your edits")]);
});
