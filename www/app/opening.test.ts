import { expect, test, vi } from "vitest";
import { fakeBrowser, settle } from "../testing/fakes.ts";
import { testPage } from "../testing/page.ts";

/** The model of a link is what follows its `#`. */
const readLink = (link: string) => ({ source: { text: link.split("#")[1], files: [] }, view: null });

test.each([
  ["", "bar.toml"],
  ["?example=gyroid", "gyroid.toml"],
  ["?example=gyroid#shared", "shared"],
])("a first visit to /%s opens %s, and clears the address", async (tail, text) => {
  vi.stubGlobal("fetch", async (path: string) => new Response(path.split("/").at(-1)));
  const { start, models, address } = testPage({ tail, session: { readLink } });
  await start();
  expect(models.model.value.source.text).toBe(text);
  expect(address.read().href).toBe("https://example.org/");
});

test("the next visit brings back the model and the view", async () => {
  const first = testPage();
  await first.open("pulley");
  first.view.goTo([1, 2, 3]);
  const { start, models, view } = testPage({ browser: first.browser });
  await start();
  expect(models.model.value).toMatchObject({ fingerprint: "pulley", title: "model" });
  expect(view.point.value).toEqual([1, 2, 3]);
});

test("a link stays in the address if its model could not be stored", async () => {
  const browser = Object.assign(fakeBrowser(), { isFull: true });
  const { address, models } = testPage({ browser, session: { readLink } });
  address.enter("#shared");
  await settle();
  expect(models.model.value.fingerprint).toBe("shared");
  expect(address.read().hash).toBe("#shared");
});

test("a model that does not open is reported, and the last one stays", async () => {
  const { open, models, notices } = testPage();
  await open("bar");
  expect(await open("broken")).toBe(false);
  expect(models.model.value.fingerprint).toBe("bar");
  expect(notices.problem.value).toMatchObject({
    title: "Cannot open model.toml",
    error: { message: "cannot read broken" },
  });
});

test("a missing file is asked for, and giving up is no problem", async () => {
  const { open, openFiles, files, models, notices } = testPage();
  const asked = () => vi.waitUntil(() => files.waitingFor.value);
  const abandoned = open("needs hub.stl");
  (await asked()).cancel();
  expect([await abandoned, notices.problem.value]).toEqual([false, undefined]);

  open("needs hub.stl");
  expect(await asked()).toMatchObject({ kind: "missing", name: "hub.stl" });
  expect(await openFiles([new File(["solid"], "hub (1).stl")])).toBe(true);
  expect(models.model.value.source.files).toMatchObject([{ name: "hub.stl" }]);
});

test("the page is busy from the moment that it is given files", async () => {
  const { open, activity } = testPage();
  const opening = open("bar");
  expect(activity.isBusy.value).toBe(true);
  await opening;
  expect(activity.isBusy.value).toBe(false);
});
