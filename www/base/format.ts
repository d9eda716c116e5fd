/** Numbers as they are typed and shown. */

import type { EngineError, EquivalentInfo, Unit } from "../engine/engine.ts";
import type { Bounds, Vec2, Vec3 } from "./space.ts";

/** Takes a decimal point or comma, and a % sign at the end. */
export function parseNumber(text: string): number | undefined {
  const plain = text.trim().replace(/\s*%$/, "").replace("−", "-").replace(",", ".");
  const value = Number(plain);
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(value) ? value : undefined;
}

export const short = (value: number, digits = 9) => String(Number(value.toPrecision(digits)));
export const pointText = (point: Vec3, digits = 9) => point.map((value) => short(value, digits)).join(", ");
export const unitText = (unit: Unit) => (unit === "um" ? "µm" : unit);

const hundredths = (fraction: number) => (100 * fraction).toFixed(1);
export const perCent = (fraction: number) => `${hundredths(fraction)} %`;

/** Rounded down, so that near certainty is not shown as 100 %. */
export function probabilityText(probability: number): string {
  const perMille = Math.floor(1000 * probability + 1e-6);
  if (perMille < 1) return `<${perCent(0.001)}`;
  return perMille > 999 ? `>${perCent(0.999)}` : perCent(perMille / 1000);
}

/** Rounded down, so that it never claims what was not reached. */
export const coverageText = (share: number) => `${Math.floor(100 * share + 1e-6)} %`;

export function perCentRange([low, high]: Vec2): string {
  return perCent(low) === perCent(high) ? perCent(low) : `${hundredths(low)} to ${perCent(high)}`;
}

/** The sides of a box, such as "10 × 10 × 30 mm". */
export const sizeText = ([low, high]: Bounds, unit: string) =>
  `${high.map((side, axis) => short(side - (low[axis] ?? 0), 4)).join(" × ")} ${unit}`;

export const volumeText = (value: number | null | undefined, unit: string) =>
  value == null ? "" : `${value.toLocaleString("en", { maximumSignificantDigits: 3 })} ${unit}³`;

/** The lattice, or the solid, that an equivalent material stands for. */
export function equivalentText({ cell, material, radius, relative_density }: EquivalentInfo, unit: string): string {
  if (radius === null) return `Solid ${material}`;
  return `${cell} of ${material}, radius ${short(radius, 3)}\u00a0${unit}, ${perCent(relative_density)} dense`;
}

export function fileSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${short(bytes / 1000 ** power, 2)} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

export const timeText = (time: number) =>
  new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** Text as part of a file's name. */
export const nameForFile = (text: string) =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 60);

export const counted = (count: number, thing: string) =>
  `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;
/** A file's name keeps its case. */
const capitalised = (text: string) =>
  /^\S+\.\w+[ :]/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
const quoted = (text: string) => text.replace(/`([^`]*)`/g, "“$1”");
export const sentence = (text: string) => `${quoted(capitalised(text))}${/[.?]$/.test(text) ? "" : "."}`;
/** For a message that may start with a key or a formula, whose case matters. */
export const sentenceIfWords = (text: string) => (/^[a-z]+ /.test(text) ? sentence(text) : quoted(text));

/** An error's cause, which unlike its message names no flag of the command line. */
export const errorText = ({ cause, message }: EngineError) => sentence(cause ?? message);
/** A note on how a file was read, without the flags of the command line that it may end with. */
export const noteText = (note: string) => sentence(note.replace(/ \(--.*\)\.?$/, ""));
