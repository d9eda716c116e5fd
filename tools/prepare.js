// @ts-check
/**
 * npm runs this to pack the project or install it from git, and then the site must be built. It also
 * runs it on a plain install in a checkout, which should stay quick. It cannot count on any package.
 */

import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { relative } from "node:path";

const { INIT_CWD = ".", npm_command: command = "", _PACOTE_NO_PREPARE_: isGitClone } = process.env;
const isAskedFromWithin = !relative(realpathSync("."), realpathSync(INIT_CWD)).startsWith("..");
const isPlainInstall = isAskedFromWithin && !["pack", "publish"].includes(command);

// For a git URL npm first installs in the clone, and then runs this again to pack it.
if (!isPlainInstall && !isGitClone) {
  // The settings of the install that asked for this, such as --global, are not for the build's own.
  const inherited = /^npm_config_(global|location|prefix|omit|dry_run|json)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  // npm's standard output is the tarball's name.
  process.exitCode = spawnSync("npm run build", { env, shell: true, stdio: ["ignore", 2, 2] }).status ?? 1;
}
