import { expect, test } from "vitest";
import type { Document, Reading } from "../engine/engine.ts";
import { fakeBrowser, settle } from "../testing/fakes.ts";
import { documentWith } from "../testing/inspections.ts";
import { testPage } from "../testing/page.ts";
import { elementsTyped } from "./typed-reading.ts";

const reading = (A: number): Reading => ({ at: [5, 5, 15], measured: { A } });

/** A link is `#` and what the engine would find in it, as JSON. */
const readLink = (link: string) => JSON.parse(decodeURIComponent(link.split("#")[1] ?? ""));

async function tabOn(browser = fakeBrowser(), text = "bar") {
  const page = testPage({ browser, session: { readLink } });
  await page.open(text);
  const shown = () => page.inspection.document.value as Document;
  return {
    ...page,
    ...page.inspection,
    shown,
    values: () => shown().typed.map(({ reading }) => reading.measured.A),
    async follow(contents: object, model = text) {
      page.address.enter(`#${encodeURIComponent(JSON.stringify({ source: { text: model, files: [] }, ...contents }))}`);
      await settle();
    },
  };
}

const holding = (document: Document) => ({ inspection: { document, notes: [] } });
const storedIn = ({ records }: ReturnType<typeof fakeBrowser>) =>
  [...records.keys()].filter((key) => key.startsWith("inspection:"));

test("a typed reading is stored as fractions, with its serial and its verdict", async () => {
  const { setTyped, typedSerial, addTypedReading, typedFor, browser } = await tabOn();
  expect([storedIn(browser), browser.isPersistent]).toEqual([[], false]);
  setTyped("A", "53,5 %");
  typedSerial.value = "S1";
  await addTypedReading();
  await settle();
  expect(browser.records.get("inspection:bar:first")).toMatchObject({
    version: 1,
    hasCopy: false,
    verdict: "fail",
    document: { typed: [{ reading: { ...reading(0.535), serial: "S1" } }], verdict: { verdict: "fail" } },
  });
  expect([typedFor("A"), browser.isPersistent]).toEqual(["", true]);
});

test.each(["4o", "-1", "101"])("there is no reading while a field holds %s", async (text) => {
  const { setTyped, typedReading } = await tabOn();
  setTyped("A", "40");
  setTyped("B", text);
  expect(typedReading.value).toBeUndefined();
});

test("other elements are read whole, or not at all", () => {
  expect(Object.fromEntries(elementsTyped("W 1.2, Co 0,3; Ti=4 %") ?? [])).toEqual({ W: 1.2, Co: 0.3, Ti: 4 });
  for (const text of ["W", "W 1.2.3", "1.2", "W -1", "W 1, Co"]) expect(elementsTyped(text)).toBeUndefined();
});

test("a verdict is withdrawn as soon as a setting changes, but not for a name", async () => {
  const { settingsForm, nameForm, judged } = await tabOn();
  const before = judged.value;
  await nameForm.set("name", "Lot 7");
  expect(before).toBeDefined();
  expect(judged.value).toBe(before);
  settingsForm.set("rule", "guarded");
  expect(judged.value).toBeUndefined();
});

test("a refused setting stays in its field with the reason, and is not used", async () => {
  const { settingsForm, shown } = await tabOn();
  await settingsForm.set("uncertainty", 0.3);
  expect([settingsForm.fields.value?.uncertainty, shown().settings.uncertainty]).toEqual([0.3, null]);
  expect(settingsForm.errors.value.uncertainty?.message).toContain("too large");
  await settingsForm.set("uncertainty", 0.03);
  expect([settingsForm.errors.value, shown().settings.uncertainty]).toEqual([{}, 0.03]);
});

test("tabs that change one inspection at once lose nothing, and a tab on another model hears nothing", async () => {
  const first = await tabOn();
  const second = await tabOn(first.browser);
  const other = await tabOn(first.browser, "pulley");
  await Promise.all([
    first.addTyped(reading(0.1)),
    second.addTyped(reading(0.2)),
    first.settingsForm.set("rule", "guarded"),
    second.settingsForm.set("uncertainty", 0.01),
  ]);
  await settle();
  expect(first.values().toSorted()).toEqual([0.1, 0.2]);
  expect(first.shown().settings).toMatchObject({ rule: "guarded", uncertainty: 0.01 });
  expect(second.shown()).toEqual(first.shown());
  expect(other.values()).toEqual([]);
});

test("cancelling takes back this tab's changes of settings, and not another's", async () => {
  const first = await tabOn();
  const second = await tabOn(first.browser);
  first.beginSettings();
  await first.settingsForm.set("uncertainty", 0.01);
  await first.settingsForm.set("uncertainty", 0.02);
  await second.settingsForm.set("rule", "guarded");
  await first.revertSettings();
  expect(first.shown().settings).toMatchObject({ rule: "guarded", uncertainty: null });
});

test("a removal by number does not land on readings that another tab has renumbered", async () => {
  const first = await tabOn();
  for (const value of [0.1, 0.9]) await first.addTyped(reading(value));
  const second = await tabOn(first.browser);
  await Promise.all([first, second].map((tab) => tab.removeTyped(tab.shown(), [0])));
  await settle();
  expect([first.values(), second.values()]).toEqual([[0.9], [0.9]]);
  expect([first, second].flatMap((tab) => tab.notices.notices.value)).toEqual([
    expect.stringContaining("changed meanwhile"),
  ]);
});

test("when storage is full, the user is told and no reading is lost", async () => {
  const { addTyped, values, browser, notices, open } = await tabOn();
  await addTyped(reading(0.1));
  await settle();
  browser.isFull = true;
  await addTyped(reading(0.2));
  expect(notices.notices.value).toEqual([expect.stringContaining("not keeping your readings")]);
  await open("pulley");
  await open("bar");
  expect(values()).toEqual([0.1, 0.2]);
  browser.isFull = false;
  await addTyped(reading(0.3));
  expect((await tabOn(browser)).values()).toEqual([0.1, 0.2, 0.3]);
});

test("what a tab could not store never replaces what another stored meanwhile", async () => {
  const first = await tabOn();
  await first.addTyped(reading(0.1));
  const second = await tabOn(first.browser);
  first.browser.isFull = true;
  await first.addTyped(reading(0.2));
  await settle();
  first.browser.isFull = false;
  await second.addTyped(reading(0.3));
  await first.addTyped(reading(0.4));
  await settle();
  expect([first.values(), second.values()]).toEqual([
    [0.1, 0.2, 0.4],
    [0.1, 0.3],
  ]);
  expect(storedIn(first.browser)).toHaveLength(2);
});

const wrapped = { version: 1, id: "first", fingerprint: "bar", stamp: "1", created: 1, changed: 1 };
test.each([
  ["inspection:bar:first", { version: 2 }, "newer Transect"],
  ["inspection:bar:first", { version: 1, document: "in another shape" }, "damaged"],
  ["inspection:bar:first", { ...wrapped, document: { ...documentWith(), format: 2 } }, "newer Transect"],
  ["readings:bar", { version: 3 }, "newer Transect"],
])("a record that cannot be read is refused, and not overwritten: %s %j", async (key, record, words) => {
  const browser = fakeBrowser();
  browser.records.set(key, record);
  const { addTyped, refusals, values } = await tabOn(browser);
  await addTyped(reading(0.1));
  expect([browser.records.get(key), values()]).toEqual([record, [0.1]]);
  expect(refusals.value).toEqual([expect.stringContaining(words)]);
});

test("a removal takes one of two equal readings, and is undone without losing later work", async () => {
  const { addTyped, removeTyped, undo, lastUndo, values, shown } = await tabOn();
  for (const value of [0.1, 0.1]) await addTyped(reading(value));
  await removeTyped(shown(), [0]);
  await addTyped(reading(0.2));
  expect(values()).toEqual([0.1, 0.2]);
  await undo();
  expect([values(), lastUndo.value]).toEqual([[0.1, 0.2, 0.1], undefined]);
});

test("a link's inspection opens beside the user's own, once, and merges only when asked", async () => {
  const tab = await tabOn();
  await tab.settingsForm.set("rule", "guarded");
  await tab.addTyped(reading(0.9));
  const link = holding(documentWith([reading(0.1)]));
  await tab.follow(link);
  expect([tab.values(), tab.shown().settings.rule]).toEqual([[0.1], "simple"]);
  await tab.addTyped(reading(0.2));
  await tab.follow(link);
  expect([tab.values(), storedIn(tab.browser).length]).toEqual([[0.1, 0.2], 2]);
  const theirs = tab.shown();

  await tab.open("bar");
  expect([tab.values(), tab.shown().settings.rule]).toEqual([[0.9], "guarded"]);
  await tab.mergeIn(theirs);
  expect(tab.values()).toEqual([0.9, 0.1, 0.2]);
  await tab.undo();
  expect(tab.values()).toEqual([0.9]);
});

test("lists show the verdict that was found here, and not the one that a link claims", async () => {
  const tab = await tabOn();
  const claim = { verdict: "pass" as const, reason: "", serials: [], version: "0.0.1", fingerprint: "bar" };
  await tab.follow(holding({ ...documentWith([reading(0.9)]), verdict: claim }));
  expect(tab.record.value).toMatchObject({ verdict: "fail", document: { verdict: claim } });
  await tab.recordPresentVerdict();
  expect(tab.shown().verdict).toEqual({ verdict: "fail" });
});

test("no verdict is stored against an edit of the model", async () => {
  const tab = await tabOn();
  tab.draft.revise({ text: "height 50", files: [] });
  await settle();
  await tab.addTyped(reading(0.1));
  await settle();
  expect(tab.judged.value).toMatchObject({ count: 1 });
  expect([tab.shown().verdict, tab.record.value?.verdict, tab.provenance.editedFrom.value]).toEqual([
    null,
    null,
    "bar",
  ]);
});

test("an inspection that is refused leaves no verdict on show, and nothing typed", async () => {
  const tab = await tabOn();
  await tab.addTyped(reading(0.1));
  await tab.follow({ inspection_error: { message: "newer" }, view: '{"typed":[["A","40"]]}' });
  expect([tab.arrivalError.value?.message, tab.values(), tab.typedFor("A")]).toEqual(["newer", [], ""]);
  expect(tab.records.value).toHaveLength(1);
});

test("the profile starts inspections of other models, and no link changes it", async () => {
  const tab = await tabOn();
  await tab.keepAsProfile(documentWith([], { rule: "guarded" }));
  await tab.follow(holding(documentWith([reading(0.1)])));
  expect(tab.shown().settings.rule).toBe("simple");
  expect((await tabOn(tab.browser, "pulley")).shown().settings.rule).toBe("guarded");
});

test("a new revision offers what the last had, and a known one with another fingerprint is pointed out", async () => {
  const tab = await tabOn(undefined, "part P rev A");
  await tab.settingsForm.set("rule", "guarded");
  await tab.addTyped(reading(0.1));
  // A later one that is still empty is not the one to carry over.
  tab.typedSerial.value = "SN3";
  await tab.startInspection();
  expect(tab.typedSerial.value).toBe("");
  await tab.open("part P rev B");
  expect([tab.shown().settings.rule, tab.provenance.namesakes.value]).toEqual(["simple", []]);
  await tab.carryOver(true);
  expect([tab.shown().settings.rule, tab.values()]).toEqual(["guarded", [0.1]]);

  await tab.follow({ edited_from: "part P rev A" }, "part P rev A wider");
  expect(tab.provenance.namesakes.value).toMatchObject([{ fingerprint: "part P rev A" }]);
  const later = await tabOn(tab.browser, "part P rev A wider");
  expect(later.provenance.editedFrom.value).toBe("part P rev A");
});

test("files join the readings only when accepted, each placed as the one before it, and only once", async () => {
  const { openFiles, acceptImport, changeOptions, reviewed, shown, dialogs, notices } = await tabOn();
  await openFiles(["a.csv", "b.csv", "b.csv"].map((name) => new File(["x,A\n1,40"], name)));
  expect([dialogs.dialog.value, shown().files]).toEqual(["import", []]);
  changeOptions({ offset: [1, 2, 3] });
  await acceptImport();
  expect(reviewed.value).toMatchObject({ like: "a.csv", file: { options: { offset: [1, 2, 3] } } });
  await acceptImport();
  await acceptImport();
  expect(shown().files).toMatchObject([{ file: "a.csv" }, { file: "b.csv" }]);
  expect([notices.notices.value, dialogs.dialog.value]).toEqual([["b.csv is already there."], undefined]);
});

test("Back returns to the inspection and the model that were open", async () => {
  const tab = await tabOn();
  await tab.addTyped(reading(0.1));
  await tab.startInspection();
  await tab.addTyped(reading(0.2));
  await tab.open("pulley");
  for (const expected of [[0.2], [0.1]]) {
    tab.address.back();
    await settle();
    expect([tab.models.model.value.fingerprint, tab.values()]).toEqual(["bar", expected]);
  }
});

test("deleting a model takes all that is stored for it, and can be undone", async () => {
  const tab = await tabOn();
  await tab.addTyped(reading(0.1));
  tab.draft.revise({ text: "height 50", files: [] });
  await tab.open("pulley");
  const ofBar = () =>
    [...tab.browser.records.keys(), ...tab.browser.texts.keys()].filter((key) => key.includes("bar")).sort();
  const before = ofBar();
  expect(before).toEqual(expect.arrayContaining(["transect:draft:bar", "transect:view:bar", "inspection:bar:first"]));
  const entry = (await tab.storage.listModels()).find(({ fingerprint }) => fingerprint === "bar");
  if (entry) await tab.recent.deleteModel(entry);
  expect(ofBar()).toEqual([]);
  await tab.recent.undoDeletion();
  expect(ofBar()).toEqual(before);
});

function releasedBrowser(rule: string) {
  const browser = fakeBrowser();
  browser.records.set("readings:bar", { version: 1, readings: [reading(0.1)] });
  browser.texts.set("transect:view:bar", JSON.stringify({ point: [1, 2, 3], judging: { rule } }));
  return browser;
}

test("a released store migrates once, with the settings of this tab and of the last", async () => {
  const browser = releasedBrowser("guarded");
  browser.sessionTexts.set("transect:view:bar", JSON.stringify({ judging: { rule: "simple", uncertainty: 0.01 } }));
  const tab = await tabOn(browser);
  expect([tab.values(), tab.shown().settings.uncertainty]).toEqual([[0.1], 0.01]);
  expect(tab.records.value.map(({ document }) => document.settings.rule).sort()).toEqual(["guarded", "simple"]);
  expect([...browser.texts.values(), ...browser.sessionTexts.values()].join()).not.toContain("judging");
  await tab.addTyped(reading(0.2));
  expect([(await tabOn(browser)).values(), storedIn(browser).length]).toEqual([[0.1, 0.2], 2]);
});

test("a released store that cannot be migrated, or stored again, is left as it is", async () => {
  const unknown = releasedBrowser("unheard of");
  expect((await tabOn(unknown)).refusals.value).toEqual([expect.stringContaining("newer")]);
  const full = Object.assign(releasedBrowser("guarded"), { isFull: true });
  const tab = await tabOn(full);
  expect([tab.values(), tab.shown().settings.rule]).toEqual([[0.1], "guarded"]);
  for (const browser of [unknown, full]) {
    expect(browser.texts.get("transect:view:bar")).toContain("judging");
    expect(browser.records.get("readings:bar")).toMatchObject({ version: 1 });
  }
});

test("the recent list has what was released for models that have not been opened since", async () => {
  const tab = await tabOn(releasedBrowser("guarded"), "pulley");
  const stop = tab.recent.watch();
  await settle();
  expect(tab.recent.models.value).toMatchObject([
    { records: [] },
    { fingerprint: "bar", records: [{ origin: "migrated" }] },
  ]);
  stop();
});

test("a link whose inspection was changed here can be opened as it was sent", async () => {
  const tab = await tabOn();
  const link = holding(documentWith([reading(0.1)]));
  await tab.follow(link);
  await tab.addTyped(reading(0.2));
  await tab.follow(link);
  await tab.arrivalNotes.value?.openAsSent?.();
  expect([tab.values(), storedIn(tab.browser).length]).toEqual([[0.1], 2]);
});

test("a typed reading takes the serial number of the part that is on show", async () => {
  const { typedSerial, shownPart } = await tabOn();
  typedSerial.value = "S2";
  shownPart.value = { serial: "S1" };
  expect(typedSerial.value).toBe("S1");
});
