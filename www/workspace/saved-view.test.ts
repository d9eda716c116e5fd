import { expect, test } from "vitest";
import { summaryOf } from "../testing/fakes.ts";
import { testPage } from "../testing/page.ts";
import { createSavedView, isNumber, isText } from "./saved-view.ts";

const BAR = summaryOf("bar", 30);

function twoFields() {
  const view = createSavedView();
  const height = view.savedField("height", ({ bounds }) => bounds[1][2], isNumber);
  const serial = view.savedField("serial", () => "", isText, { isMeasurement: true });
  return { ...view, height, serial };
}

test("a view comes back as it was saved, and measurements can be left out", () => {
  const { restoreView, saveView } = twoFields();
  restoreView('{"height":7,"serial":"S1"}', BAR);
  expect(JSON.parse(saveView())).toEqual({ height: 7, serial: "S1" });
  expect(JSON.parse(saveView({ withMeasurements: false }))).toEqual({ height: 7 });
});

test.each([undefined, "null", "[", '{"height":"tall"}', '{"height":1e99}'])("%s gives the initial value", (json) => {
  const { restoreView, height } = twoFields();
  restoreView('{"height":7}', BAR);
  restoreView(json, BAR);
  expect(height.value).toBe(30);
});

test("a field follows an edit of the model until the user changes it", () => {
  const { restoreView, carryOverView, height } = twoFields();
  const taller = summaryOf("taller", 50);
  restoreView(undefined, BAR);
  carryOverView(BAR, taller);
  expect(height.value).toBe(50);
  height.value = 7;
  carryOverView(taller, BAR);
  expect(height.value).toBe(7);
});

test("the page saves every field of a released view, but for those that an inspection holds", async () => {
  const page = testPage();
  await page.open("bar");
  const names = (withMeasurements: boolean) => Object.keys(JSON.parse(page.savedView.saveView({ withMeasurements })));
  const view = "plane point line cut camera section plot regions shading scale tool shifts threshold".split(" ");
  // That of a profile across a map, which the release did not have.
  view.push("width");
  expect(names(false).sort()).toEqual(view.toSorted());
  expect(names(true).sort()).toEqual([...view, "serial", "typed", "elements", "entry", "map"].sort());
});
