import { expect, test } from "vitest";
import { settle } from "../testing/fakes.ts";
import { testPage } from "../testing/page.ts";

test("two pages share nothing", async () => {
  const [one, other] = [testPage(), testPage()];
  await Promise.all([one.open("bar"), other.open("height 50")]);
  const before = other.savedView.saveView();
  one.view.goTo([1, 2, 3]);
  one.inspection.settingsForm.set("rule", "guarded");
  await one.inspection.addTyped({ at: [1, 2, 3], measured: { A: 0.4 } });
  one.workers[0]?.crash("unreachable");
  one.dispose();
  await settle();
  expect(other.savedView.saveView()).toBe(before);
  expect(other.inspection.judged.value).toMatchObject({ count: 0 });
  expect([other.workers.length, other.notices.notices.value]).toEqual([1, []]);
});

test("a page that was disposed of asks, stores and hears nothing", async () => {
  const { open, dispose, view, address, browser, workers } = testPage();
  await open("bar");
  dispose();
  const traces = () => structuredClone([workers.map(({ calls }) => calls), browser.texts]);
  const before = traces();
  view.goTo([1, 2, 3]);
  address.enter("#shared");
  await settle();
  workers[0]?.crash("unreachable");
  await settle();
  expect(traces()).toEqual(before);
  expect(browser.listeners.size).toBe(0);
});

test("a crash restarts the engine and brings the verdicts back, but a second one is left to the user", async () => {
  const { open, workers, engine, inspection, notices } = testPage();
  await open("bar");
  await inspection.addTyped({ at: [1, 2, 3], measured: { A: 0.4 } });
  workers[0]?.crash("unreachable");
  await settle();
  expect(notices.notices.value).toEqual([expect.stringContaining("may have run out of memory")]);
  expect(workers[1]?.calls[0]).toMatchObject({ method: "open", args: [{ text: "bar" }] });
  expect(inspection.judged.value).toMatchObject({ count: 1 });

  workers[1]?.crash("again");
  expect([workers.length, engine.stopReason.value]).toEqual([2, "again"]);
});
