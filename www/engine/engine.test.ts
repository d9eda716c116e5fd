import { afterEach, expect, test, vi } from "vitest";
import { deferred, fakeEngine, settle } from "../testing/fakes.ts";

const SOURCE = { text: "bar", files: [] };
const never = () => new Promise(() => {});

afterEach(() => vi.useRealTimers());

test("calls that come before the start are answered after it, in order", async () => {
  const ready = deferred<number>();
  const { engine, workers } = fakeEngine({}, () => ready.promise);
  const answers = Promise.all([engine.session.open(SOURCE), engine.session.missingFile()]);
  await settle();
  expect(workers[0]?.calls).toEqual([]);
  ready.resolve(4);
  expect((await answers)[0].fingerprint).toBe("bar");
  expect(workers[0]?.calls.map(({ method }) => method)).toEqual(["open", "missingFile"]);
  expect(engine.threads.value).toBe(4);
});

test("such calls outlast a download that failed", async () => {
  const ready = vi.fn().mockRejectedValueOnce(new Error("no network")).mockResolvedValue(1);
  const { engine } = fakeEngine({}, ready);
  const answer = engine.session.open(SOURCE);
  await settle();
  expect(engine.stopReason.value).toBe("no network");
  engine.restart(undefined);
  expect((await answer).fingerprint).toBe("bar");
  expect(engine.stopReason.value).toBeUndefined();
});

test("a crash rejects the calls that wait and those that follow", async () => {
  const { engine, workers } = fakeEngine({ info: never });
  const waiting = engine.session.info();
  await settle();
  workers[0]?.crash("unreachable");
  await expect(waiting).rejects.toThrow("the engine has stopped");
  await expect(engine.session.missingFile()).rejects.toThrow("the engine has stopped");
  expect(engine.stopReason.value).toBe("unreachable");
  expect(workers[0]?.isClosed).toBe(true);
});

test("a restart opens the model before anything else is asked, and no longer hears the old worker", async () => {
  const { engine, workers } = fakeEngine();
  await settle();
  engine.restarts.subscribe((count) => count > 0 && engine.session.missingFile());
  engine.restart(SOURCE);
  workers[0]?.crash("a late panic");
  await settle();
  expect(workers[1]?.calls).toEqual([
    { method: "open", args: [SOURCE] },
    { method: "missingFile", args: [] },
  ]);
  expect(engine.stopReason.value).toBeUndefined();
});

test("an answer that takes 20 s is slow, and a download that takes longer is not", async () => {
  vi.useFakeTimers();
  const ready = deferred<number>();
  const info = deferred<object>();
  const { engine } = fakeEngine({ info: () => info.promise }, () => ready.promise);
  engine.session.info();
  await vi.advanceTimersByTimeAsync(60_000);
  expect(engine.isSlow.value).toBe(false);
  ready.resolve(1);
  await vi.advanceTimersByTimeAsync(20_000);
  expect(engine.isSlow.value).toBe(true);
  info.resolve({});
  await vi.advanceTimersByTimeAsync(0);
  expect(engine.isSlow.value).toBe(false);
});

test("disposal ends the worker for good, even before it has started", async () => {
  const { engine, workers } = fakeEngine({}, () => deferred<number>().promise);
  const waiting = engine.session.info();
  engine.dispose();
  engine.restart(SOURCE);
  await expect(waiting).rejects.toThrow("the engine has stopped");
  expect(workers.map(({ isClosed }) => isClosed)).toEqual([true]);
});
