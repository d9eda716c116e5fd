/** Inspections with random settings keep them, and their verdict, through a link, a package, a store and the command line. */

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cargo, nativeFolder } from "../../tools/rust.ts";
import { expect, inEngine, press, root, settled, sharedLink, test, visit } from "./support.ts";

const SEED = 20_190_414;
const ROUNDS = 60;
/** The page takes seconds over each. */
const ROUNDS_ON_THE_PAGE = 6;

/** `TRANSECT_PROGRAM` may name one that is built already. After the Rust tests there is nothing left to build. */
function commandLine() {
  if (process.env.TRANSECT_PROGRAM) return process.env.TRANSECT_PROGRAM;
  cargo("test", "--locked", "--no-run", "--quiet", "--test", "native");
  return join(nativeFolder(), "debug", "transect");
}

/** Runs in the worker. Gives each inspection's outcome as it was made, and as another session reads it. */
function makeAndSend({ Session }, { seed, rounds, text, base }) {
  // Park and Miller's generator.
  let state = seed;
  const random = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const outcome = (session, document) => {
    const { verdict, reason, serials } = session.inspect(document).summary;
    return { verdict, reason, serials, settings: document.settings, name: document.name, lot: document.heading.lot };
  };
  const [sender, receiver] = [new Session(), new Session()];
  sender.open({ text, files: [] });
  const received = ({ source, inspection }) => {
    receiver.open(source);
    return outcome(receiver, inspection.document);
  };

  return Array.from({ length: rounds }, (_, round) => {
    let document = sender.newInspection();
    const change = (it) => (document = sender.changeInspection(document, it));
    const rule = pick("simple", "guarded");
    const certificate = sender.readCertificate(`Ni bal, Cr ${26 + 2 * random()}, Fe 19.5, Mn 0.5`);
    const settings = {
      ...document.settings,
      rule,
      uncertainty: rule === "guarded" ? 0.02 * random() : pick(null, 0.02 * random()),
      rest: pick(null, "steel"),
      regions: pick([], [], ["base", "clad"], ["clad"]),
      sampling: pick(null, null, 0.02 * random()),
      certificates: pick([], [["Inconel", certificate]]),
      max_misfit: pick(2, 4 * random()),
      max_total_error: pick(5, 10 * random()),
      max_unlisted: pick(2, 4 * random()),
    };
    change({ kind: "settings", settings });
    change({ kind: "rename", name: `Round ${round} “<&>”` });
    change({ kind: "heading", heading: { ...document.heading, lot: `Löt ${random()}` } });

    // Some are well within their zones, and some beyond them.
    const spread = pick(1, 5, 10);
    const serial = pick(null, "A-1");
    const rows = [
      `15,3,4,${spread * random()}`,
      `15,3,8.025,${50 + spread * random()}`,
      `15,3,15,${100 - pick(0.1, 0.1, spread) * random()}`,
    ];
    const table = new TextEncoder().encode(["x (mm),y (mm),z (mm),Inconel wt%", ...rows].join("\n"));
    const { stored } = sender.prepareReadings(document, "synthetic.csv", table);
    change({ kind: "addFile", stored: { ...stored, options: { ...stored.options, serial } } });
    const elements = { Ni: 52 + random(), Cr: 26.5 + random(), Fe: 19.5, Mn: 0.5 };
    const values = pick({ measured: { Inconel: 1 - 0.001 * random() } }, { measured: {}, elements });
    change({
      kind: "addTyped",
      reading: { at: [30 * random(), 3, 15], serial: pick(serial, serial, "B-2"), ...values },
    });
    if (random() < 0.3) change({ kind: "setAside", reading: pick(0, 2, 3), reason: "On a pore" });

    const request = { base, view: "{}", edited_from: null };
    const link = sender.link(request, document);
    const bytes = sender.package(request, document);
    return {
      link,
      bytes: [...bytes],
      made: outcome(sender, document),
      byLink: received(receiver.readLink(link)),
      byPackage: received(receiver.readFiles([{ name: "part.transect", bytes }])),
    };
  });
}

test("an inspection has the same verdict and settings wherever it is opened", async ({ page, site }, info) => {
  const program = commandLine();
  function onCommandLine(name, content) {
    const path = info.outputPath(name);
    writeFileSync(path, content);
    const { status, stdout, stderr } = spawnSync(program, ["inspect", path, "--summary", "--json"], {
      encoding: "utf8",
    });
    expect(stdout, stderr).not.toBe("");
    const { verdict, reason, serials, settings, name: own, heading, warnings } = JSON.parse(stdout);
    expect([status, warnings]).toEqual([{ pass: 0, fail: 1, undecided: 3 }[verdict], []]);
    return { verdict, reason, serials, settings, name: own, lot: heading.lot };
  }

  await visit(page, site);
  const text = readFileSync(join(root, "tests/cases/page/wall.toml"), "utf8");
  const rounds = await inEngine(page, makeAndSend, { seed: SEED, rounds: ROUNDS, text, base: site });
  expect(new Set(rounds.map(({ made }) => made.verdict))).toEqual(new Set(["pass", "fail", "undecided"]));
  for (const { made, link, bytes, byLink, byPackage } of rounds) {
    expect(byLink).toEqual(made);
    expect(byPackage).toEqual(made);
    expect(onCommandLine("link.txt", link)).toEqual(made);
    expect(onCommandLine("part.transect", Uint8Array.from(bytes))).toEqual(made);
  }

  const stored = rounds.slice(0, ROUNDS_ON_THE_PAGE);
  for (const { link, made } of stored) {
    await page.goto(link);
    await expect(page.getByLabel("Name of the inspection")).toHaveValue(made.name);
  }
  await settled(page);
  await page.reload();
  for (const { made } of stored) {
    await press(page, "Recent");
    await page.getByRole("dialog").getByRole("button", { name: made.name, exact: true }).click();
    await expect(page.getByLabel("Name of the inspection")).toHaveValue(made.name);
    await expect(page.getByLabel("Overall verdict")).toContainText(`${made.verdict} ${made.reason}`);
    expect(onCommandLine("link.txt", await sharedLink(page))).toEqual(made);
  }
});
