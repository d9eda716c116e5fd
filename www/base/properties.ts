/** The words for the ways in which material properties are mixed. */

import type { MixingRule, PropertyCase } from "../engine/engine.ts";

export const MIXING_RULES: Record<MixingRule, string> = {
  voigt: "Voigt",
  reuss: "Reuss",
  "hashin-shtrikman-lower": "Hashin–Shtrikman, lower",
  "hashin-shtrikman-upper": "Hashin–Shtrikman, upper",
  "mori-tanaka": "Mori–Tanaka",
};

export const PROPERTY_CASES: Record<PropertyCase, string> = {
  nominal: "Nominal",
  lowest: "Lowest in tolerance",
  highest: "Highest in tolerance",
};
