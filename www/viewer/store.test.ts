import { expect, test } from "vitest";
import { testPage } from "../testing/page.ts";

const PICKING = { id: "faces", region: "body", label: "Faces", pick() {} };

test("the part is whole while faces are picked, and as it was afterwards", async () => {
  const { open, view, viewer } = testPage();
  await open("bar");
  view.regionStyles.value = ["hidden"];
  viewer.facePicking.value = PICKING;
  expect([view.isCut.value, view.regionStyles.value]).toEqual([false, ["shown"]]);
  viewer.facePicking.value = undefined;
  expect([view.isCut.value, view.regionStyles.value]).toEqual([true, ["hidden"]]);
});

test("a selected feature outlasts an edit, but not another model", async () => {
  const { open, draft, viewer } = testPage();
  await open("bar");
  viewer.selectedFeature.value = { name: "body", isRegion: true };
  draft.revise({ text: "edited", files: [] });
  await draft.applied();
  expect(viewer.selectedFeature.value?.name).toBe("body");
  await open("pulley");
  expect(viewer.selectedFeature.value).toBeUndefined();
});
