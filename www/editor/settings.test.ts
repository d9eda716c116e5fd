import { signal } from "@preact/signals";
import { expect, test, vi } from "vitest";
import { createSettingsTree, table } from "./settings.ts";

/** A tree over JSON, which stands in for TOML. */
function treeOf(text: string) {
  const source = signal({ text, files: [] });
  const replaceText = vi.fn();
  const bindings = {
    readSettings: (json: string) =>
      JSON.parse(json, (_, value) => (value?.constructor === Object ? table(value) : value)),
    changeSettings: () => "changed",
    renameSetting: () => "renamed",
  };
  return { ...createSettingsTree({ source, bindings, replaceText }), source, replaceText };
}

test("the settings follow the text, and are absent while it cannot be read", () => {
  const { read, componentNames, settings, source } = treeOf('{"materials":{"A":{"density":8}}}');
  expect(read(["materials", "A", "density"])).toBe(8);
  expect(componentNames.value).toEqual(["A", "void"]);
  source.value = { text: '{"basis":"weight","materials":{"B":{}}}', files: [] };
  expect(componentNames.value).toEqual(["B"]);
  source.value = { text: "{", files: [] };
  expect(settings.value).toBeUndefined();
});

test("a new name is one that is not taken", () => {
  expect(treeOf('{"regions":{"region2":{}}}').unusedName(["regions"], "region")).toBe("region3");
});

test("typing in a field names it, so that it is undone in one step", () => {
  const { adjust, set, replaceText } = treeOf("{}");
  adjust(["name"], "Bar");
  set(["name"], null);
  expect(replaceText.mock.calls).toEqual([["changed", '["name"]'], ["changed"]]);
});
