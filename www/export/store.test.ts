import { expect, test } from "vitest";
import { testPage } from "../testing/page.ts";

test("a setting that the format does not read is left out, and comes back with its format", () => {
  const { request, shownRequest, setOptions } = testPage().exporting;
  setOptions({ resolution: 0.5, bands: 4 });
  request.value = { ...request.value, format: "stl" };
  expect(shownRequest.value.options).toEqual({ resolution: 0.5 });
  request.value = { ...request.value, format: "3mf" };
  expect(shownRequest.value.options).toEqual({ resolution: 0.5, bands: 4 });
});

test("another model keeps the format and drops the lengths", async () => {
  const { open, exporting } = testPage();
  await open("bar");
  exporting.request.value = { format: "stl", stack: {}, options: { resolution: 0.5 } };
  await open("pulley");
  expect(exporting.request.value).toEqual({ format: "stl", stack: {}, options: {} });
});
