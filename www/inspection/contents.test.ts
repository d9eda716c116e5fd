import { expect, test } from "vitest";
import type { Document } from "../engine/engine.ts";
import { fakeBrowser, settle } from "../testing/fakes.ts";
import { testPage } from "../testing/page.ts";

const MAP = { file: "map", content: "sha256:pixels", options: {} };

/** The stand-in's digest of a file is its text. Judging counts the files whose bytes it has. */
async function visit(browser: ReturnType<typeof fakeBrowser>, held = new Set<string>()) {
  const session = {
    hasContent: (digest: string) => held.has(digest),
    giveContent: (bytes: Uint8Array) => held.add(new TextDecoder().decode(bytes)),
    heldContent: (digest: string) => (held.has(digest) ? new TextEncoder().encode(digest) : undefined),
    dropContents: (digests: string[]) => digests.map((digest) => held.delete(digest)),
    inspect: ({ files }: Document) => ({
      count: files.filter(({ content }) => held.has(content.replace("sha256:", ""))).length,
      verdict: { verdict: "pass" },
      maps: [],
    }),
  };
  const page = testPage({ browser, session });
  await page.open("model");
  const found = () => expect.poll(() => page.inspection.judged.value?.count);
  return { ...page, held, found };
}

async function withMap(browser: ReturnType<typeof fakeBrowser>, { isFull = false } = {}) {
  const page = await visit(browser, new Set(["pixels"]));
  browser.isFull = isFull;
  await page.inspection.addFile(MAP);
  await page.found().toBe(1);
  return page;
}

test("a large file is stored beside its inspection, and given to the next visit's worker once", async () => {
  const browser = fakeBrowser();
  await withMap(browser);
  expect([...browser.records.keys()]).toContain("content:model:pixels");
  const { found, inspection, workers } = await visit(browser);
  await found().toBe(1);
  await inspection.settingsForm.set("uncertainty", 0.01);
  await found().toBe(1);
  expect(workers[0]?.calls.filter(({ method }) => method === "giveContent")).toHaveLength(1);
});

test("the files of an inspection that is not open stay in storage", async () => {
  const browser = fakeBrowser();
  await (await withMap(browser)).inspection.startInspection();
  const { found, held, inspection } = await visit(browser);
  await found().toBe(0);
  expect(inspection.records.value).toHaveLength(2);
  expect(held.size).toBe(0);
});

test("a restarted worker is given it again, even if storage was full", async () => {
  const { found, held, restartEngine } = await withMap(fakeBrowser(), { isFull: true });
  held.clear();
  restartEngine();
  await settle();
  await found().toBe(1);
});

test("it is deleted with its inspection, and Undo brings both back", async () => {
  const browser = fakeBrowser();
  const { held, inspection, recent } = await withMap(browser);
  await inspection.whenChanged();
  const record = inspection.record.value;
  if (record) await recent.deleteInspection(record, "it");
  expect([...browser.records.keys()]).not.toContain("content:model:pixels");
  expect(held.size).toBe(0);
  await recent.undoDeletion();
  await (await visit(browser)).found().toBe(1);
});
