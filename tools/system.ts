/** What must come from the operating system's packages. */

import { existsSync } from "node:fs";
import { attempt, fail, locate, output } from "./shell.ts";

const isInstalled = (name: string) => output("dpkg-query", ["--status", name])?.includes("ok installed");

/** Installs those of the Debian packages that are missing or, without the rights, says how to. */
export function ensurePackages(purpose: string, packages: string[]): void {
  const missing = packages.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  if (!locate("apt-get")) fail(`Please install ${purpose}. On Debian that is: ${missing.join(" ")}`);
  const install = ["install", "-y", "--no-install-recommends", ...missing];
  const byHand = `sudo apt-get update && sudo apt-get ${install.join(" ")}`;
  const isRoot = process.getuid?.() === 0;
  if (!isRoot && output("sudo", ["-n", "true"]) === undefined) {
    fail(`Installing ${purpose} needs administrator's rights. Run this, and then try again:\n\n  ${byHand}`);
  }
  console.log(`Installing ${purpose} from Debian's packages: ${missing.join(" ")}`);
  const apt = (args: string[]) => {
    const command = ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=600", ...args];
    return isRoot ? attempt("env", command) : attempt("sudo", ["env", ...command]);
  };
  // One unreachable source fails the update, though the others may have all that is needed.
  apt(["update"]);
  if (!apt(install)) fail(`Could not install ${purpose}. The command was:\n\n  ${byHand}`);
}

function findChromium(): string | undefined {
  const onMac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
  return process.env.CHROMIUM ?? locate("chromium", "chromium-browser", "google-chrome") ?? [onMac].find(existsSync);
}

/** The system's Firefox, which is installed if need be. */
export function firefoxPath(): string | undefined {
  const onMac = "/Applications/Firefox.app/Contents/MacOS/firefox";
  const find = () => process.env.FIREFOX ?? locate("firefox-esr", "firefox") ?? [onMac].find(existsSync);
  if (!find()) ensurePackages("Firefox", ["firefox-esr"]);
  return find();
}

/** How Playwright starts the system's Chromium, which is installed if need be. */
export function chromiumOptions() {
  if (!findChromium()) ensurePackages("Chromium", ["chromium"]);
  return {
    executablePath: findChromium(),
    // Chromium cannot use its sandbox as root.
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  };
}
