import { expect, test } from "vitest";
import type { Reading } from "../engine/engine.ts";
import { fakeBrowser, settle } from "../testing/fakes.ts";
import { testPage } from "../testing/page.ts";
import { without, withSerial } from "./readings.ts";
import { DEFAULT_SETTINGS, withOwnSettings } from "./settings.ts";

const reading = (A: number): Reading => ({ at: [5, 5, 15], measured: { A } });

async function tabOn(browser = fakeBrowser(), text = "bar") {
  const page = testPage({ browser });
  await page.open(text);
  return { ...page, ...page.inspection };
}

test("a typed reading is stored as fractions, with its serial, and judged", async () => {
  const { setTyped, typedSerial, addTypedReading, typedFor, browser, judged } = await tabOn();
  setTyped("A", "43,5 %");
  typedSerial.value = " S1 ";
  await addTypedReading();
  await settle();
  expect(browser.records.get("readings:bar")).toEqual({ version: 1, readings: [{ ...reading(0.435), serial: "S1" }] });
  expect(typedFor("A")).toBe("");
  expect(judged.value).toEqual({ count: 1 });
});

test.each(["4o", "-1", "101"])("there is no reading while a field holds %s", async (text) => {
  const { setTyped, typedReading } = await tabOn();
  setTyped("A", "40");
  setTyped("B", text);
  expect(typedReading.value).toBeUndefined();
});

test("a verdict is withdrawn as soon as a setting changes", async () => {
  const { changeSettings, judged } = await tabOn();
  expect(judged.value).toBeDefined();
  changeSettings({ rule: "guarded" });
  expect(judged.value).toBeUndefined();
});

test("tabs on one model share its readings, and a tab on another does not", async () => {
  const first = await tabOn();
  const second = await tabOn(first.browser);
  const other = await tabOn(first.browser, "pulley");
  await Promise.all([first.addReadings([reading(0.1)]), second.addReadings([reading(0.2)])]);
  await settle();
  for (const tab of [first, second]) expect(tab.readings.value).toEqual([reading(0.1), reading(0.2)]);
  expect(other.readings.value).toEqual([]);
});

test("when storage is full, the user is told and no reading is lost", async () => {
  const { addReadings, readings, browser, notices, open } = await tabOn();
  await addReadings([reading(0.1)]);
  browser.isFull = true;
  await addReadings([reading(0.2)]);
  expect(notices.notices.value).toEqual([expect.stringContaining("not keeping your readings")]);
  await open("pulley");
  await open("bar");
  expect(readings.value).toEqual([reading(0.1), reading(0.2)]);
});

test("what a newer version stored is not overwritten", async () => {
  const browser = fakeBrowser();
  const newer = { version: 2, readings: "in another shape" };
  browser.records.set("readings:bar", newer);
  const { addReadings, notices } = await tabOn(browser);
  await addReadings([reading(0.1)]);
  expect(browser.records.get("readings:bar")).toEqual(newer);
  expect(notices.notices.value).toEqual([expect.stringContaining("stored by a newer Transect")]);
});

test("a removal takes one of two equal readings, and can be undone", async () => {
  const { addReadings, removeReadings, undoRemoval, lastRemoval, readings } = await tabOn();
  await addReadings([reading(0.1), reading(0.1)]);
  await removeReadings([reading(0.1)]);
  expect(readings.value).toHaveLength(1);
  await undoRemoval();
  expect([readings.value.length, lastRemoval.value]).toEqual([2, undefined]);
  expect(without([reading(0.1), reading(0.2)], [reading(0.3)])).toHaveLength(2);
});

test("readings that come with a model again are not doubled, even after they were given a serial", async () => {
  const { loadReadings, changeReadings, readings } = await tabOn();
  await loadReadings([reading(0.1)]);
  await changeReadings((list) => list.map((record) => withSerial(record, "S1")));
  await loadReadings([reading(0.1)]);
  expect(readings.value).toEqual([{ ...reading(0.1), serial: "S1" }]);
});

test("a file joins the readings only when its preview is accepted, and only once", async () => {
  const { openFiles, acceptImport, readings, dialogs, notices } = await tabOn();
  const file = new File(["x,A\n1,40"], "scan.csv");
  await openFiles([file, file]);
  expect([dialogs.dialog.value, readings.value]).toEqual(["import", []]);
  await acceptImport();
  await acceptImport();
  expect(readings.value).toMatchObject([{ file: "scan.csv" }]);
  expect(notices.notices.value).toEqual(["scan.csv is already among the readings."]);
  expect(dialogs.dialog.value).toBeUndefined();
});

test("a link with the default settings leaves this browser's own", () => {
  const view = (rule: string) => JSON.stringify({ judging: { ...DEFAULT_SETTINGS, rule } });
  expect(withOwnSettings(view("simple"), view("guarded"))).toBe(view("guarded"));
  expect(withOwnSettings(view("guarded"), view("simple"))).toBe(view("guarded"));
});
