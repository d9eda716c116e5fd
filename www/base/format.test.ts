import { expect, test } from "vitest";
import { probabilityText } from "./format.ts";

test("a probability is rounded down, and never shown as certain", () => {
  const texts = [0, 0.0009, 0.9499, 0.95, 1].map((value) => probabilityText(value).replace(/\s%/, ""));
  expect(texts).toEqual(["<0.1", "<0.1", "94.9", "95.0", ">99.9"]);
});
