import { onTestFinished } from "vitest";
import { createPage } from "../app/page.ts";
import { type FakeSession, fakeAddress, fakeBrowser, fakeEngine, settle } from "./fakes.ts";

interface Options {
  /** Give two pages the same one to make them two tabs, or two visits. */
  browser?: ReturnType<typeof fakeBrowser>;
  /** What the address ends with. */
  tail?: string;
  session?: FakeSession;
}

/** All the stores of a page, over fakes, until the test ends. `open` opens a model with this text, as from a file. */
export function testPage({ browser = fakeBrowser(), tail, session }: Options = {}) {
  const { engine, workers } = fakeEngine(session);
  const address = fakeAddress(tail);
  const page = createPage({ engine, backend: browser.newTab(), address });
  onTestFinished(() => {
    page.dispose();
    engine.dispose();
  });
  async function open(text: string): Promise<boolean> {
    const isOpen = await page.openFiles([new File([text], "model.toml")]);
    await settle();
    return isOpen;
  }
  return { ...page.workspace, ...page, workers, browser, address, open };
}
