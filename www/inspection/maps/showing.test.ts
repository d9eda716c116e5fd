import { expect, test } from "vitest";
import type { Document, MapView } from "../../engine/engine.ts";
import { fakeBrowser, settle } from "../../testing/fakes.ts";
import { testPage } from "../../testing/page.ts";

/** Each file stands for a map of 2 × 2 across x, at the x that is its name. */
function mapAt(x: number, file: number): MapView {
  return {
    file,
    origin: [x, 0, 0],
    normal: [1, 0, 0],
    corners: [
      [x, 0, 0],
      [x, 2, 0],
      [x, 2, 2],
      [x, 0, 2],
    ],
    is_flat: true,
    cell: 0.1,
    components: [0, 1],
    shading: { quantity: "deviation", component: 1 },
  };
}

const session = {
  inspect: ({ files }: Document) => ({
    count: files.length,
    verdict: { verdict: "pass" },
    maps: files.map(({ file }, place) => mapAt(Number(file), place)),
  }),
};

async function withMap(browser = fakeBrowser()) {
  const page = testPage({ browser, session });
  await page.open("model");
  await page.inspection.addFile({ file: "3", content: "", options: {} });
  await settle();
  return page;
}

test("the section goes to a new map, and stays where it is put when that is judged again", async () => {
  const { inspection, view } = await withMap();
  expect(view.plane.value).toEqual({ turn: 90, tilt: 0, offset: 3 });
  expect(view.sectionZoom.value.zoom).toBe(5);
  expect(inspection.mapShading.value).toEqual({ quantity: "deviation", component: 1 });
  view.slidePlane(6);
  await inspection.settingsForm.set("uncertainty", 0.01);
  await settle();
  expect(view.plane.value.offset).toBe(6);
  await inspection.addFile({ file: "8", content: "", options: {} });
  await settle();
  expect(view.plane.value.offset).toBe(8);
});

test("the next visit keeps the view, also if the map was turned off", async () => {
  const browser = fakeBrowser();
  const first = await withMap(browser);
  first.view.slidePlane(6);
  first.inspection.mapChoice.value = "off";
  const second = testPage({ browser, session });
  await second.open("model");
  expect(second.inspection.maps.value).toHaveLength(1);
  expect(second.view.plane.value.offset).toBe(6);
  expect(second.inspection.mapShading.value).toBeUndefined();
});

test("a defect is shown on the plane of its own map", async () => {
  const { inspection, view } = await withMap();
  await inspection.addFile({ file: "8", content: "", options: {} });
  await settle();
  inspection.showDefect({ at: [3, 1, 0.5], area: 1 / 9, volume: null, count: 6, serial: null, worst: 17 });
  expect(view.plane.value).toEqual({ turn: 90, tilt: 0, offset: 3 });
  expect(view.point.value).toEqual([3, 1, 0.5]);
  expect(view.sectionZoom.value).toEqual({ zoom: expect.closeTo(5), pan: [-4, -14.5].map((it) => expect.closeTo(it)) });
  expect(inspection.selectedDefect.value).toBe(17);
});
