/** Running other programs. */

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export type Environment = Record<string, string>;

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Builds are slow, so what they leave outlives the checkout. */
export const cache =
  process.env.TRANSECT_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "transect");

export function fail(message: string): never {
  console.error(`\n${message}`);
  process.exit(1);
}

/** Whether the program ran and succeeded. Its output is shown. */
export function attempt(program: string, args: string[], env: Environment = {}): boolean {
  return spawnSync(program, args, { cwd: root, stdio: "inherit", env: { ...process.env, ...env } }).status === 0;
}

export function run(program: string, args: string[], env: Environment = {}): void {
  if (!attempt(program, args, env)) fail(`Failed: ${program} ${args.join(" ")}`);
}

/** The path of a program that npm has installed for the project. */
export const nodeProgram = (name: string) => join(root, "node_modules", ".bin", name);

export const tool = (name: string, ...args: string[]) => run(nodeProgram(name), args);

/** What the program printed, or nothing if it failed. */
export function output(program: string, args: string[], env: Environment = {}): string | undefined {
  const result = spawnSync(program, args, {
    cwd: root,
    encoding: "utf8",
    env: { ...process.env, ...env },
    maxBuffer: 1 << 28,
  });
  return result.status === 0 ? result.stdout.trim() : undefined;
}

/** The path of the first of these programs that is installed. */
export function locate(...programs: string[]): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter), join(homedir(), ".cargo", "bin")];
  return programs.flatMap((program) => folders.map((folder) => join(folder, program))).find(existsSync);
}
