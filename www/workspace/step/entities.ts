/** Just enough of a STEP file's text (ISO 10303-21) to find its solids, and to write a file that holds one alone. */

export type Rgb = [number, number, number];

interface Entity {
  /** Empty for one that is of several types at once. */
  type: string;
  /** All that follows its `=`. */
  text: string;
  references: number[];
}

export interface StepSolid {
  /** The best first: its part's if it is that part's only solid, since its own is then often just a feature's. */
  names: string[];
  /** In sRGB, from 0 to 1. */
  color?: Rgb;
  /** A file with the same assembly and units, but no other solid. */
  alone(): Uint8Array;
}

const SOLIDS = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
/** Nothing refers to these, and all that places a solid is reached from them. */
const STRUCTURE = [
  "APPLICATION_PROTOCOL_DEFINITION",
  "SHAPE_DEFINITION_REPRESENTATION",
  "SHAPE_REPRESENTATION_RELATIONSHIP",
  "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION",
  "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
];
/** Takes the place of a solid wherever it is listed, and has no shape. */
const PLACEHOLDER: Entity = { type: "CARTESIAN_POINT", text: "CARTESIAN_POINT('',(0.,0.,0.))", references: [] };
const NAMED_COLORS: Record<string, Rgb> = {
  red: [1, 0, 0],
  green: [0, 1, 0],
  blue: [0, 0, 1],
  yellow: [1, 1, 0],
  magenta: [1, 0, 1],
  cyan: [0, 1, 1],
  black: [0, 0, 0],
  white: [1, 1, 1],
};

function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}

/** The file's statements, without their comments. A semicolon in a string or a comment ends none. */
function* statements(text: string): Generator<string> {
  const marks = /[';]|\/\*/g;
  let statement = "";
  let start = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const closer = mark[0] === "/*" ? "*/" : mark[0];
    const end = closer === ";" ? mark.index : text.indexOf(closer, marks.lastIndex);
    if (end < 0) return;
    marks.lastIndex = end + closer.length;
    if (closer === "'") continue;
    statement += text.slice(start, mark.index);
    start = marks.lastIndex;
    if (closer !== ";") continue;
    yield statement.trim();
    statement = "";
  }
}

/** An entity's first string, which is its name, with the standard's escapes undone. */
function nameOf(entity?: Entity): string {
  const quoted = /^\w+\s*\(\s*((?:'[^']*')+)/.exec(entity?.text ?? "")?.[1] ?? "''";
  const unit = (hex: string) => String.fromCharCode(Number.parseInt(hex, 16));
  const escapes = /\\X2\\([0-9A-F]*)\\X0\\|\\X\\([0-9A-F]{2})|\\S\\(.)|\\\\/gi;
  const undone = (_: string, wide?: string, byte?: string, shifted?: string) => {
    if (wide !== undefined) return wide.replace(/.{4}/g, unit);
    if (shifted) return String.fromCharCode(shifted.charCodeAt(0) + 128);
    return byte ? unit(byte) : "\\";
  };
  return quoted
    .slice(1, -1)
    .replace(/[\r\n]/g, "")
    .replaceAll("''", "'")
    .replace(escapes, undone);
}

/** The ids of all that some entities lead to, themselves included. */
function reachable(starts: number[], entityOf: (id: number) => Entity | undefined): Set<number> {
  const reached = new Set(starts);
  for (const id of reached) for (const next of entityOf(id)?.references ?? []) reached.add(next);
  return reached;
}

/** The colour in which a styled item fills its surfaces. Its last reference is the item, and the others are styles. */
function fillColor(styled: Entity, entities: Map<number, Entity>): Rgb | undefined {
  const styles = [...reachable(styled.references.slice(0, -1), (id) => entities.get(id))].map((id) => entities.get(id));
  const color = entities.get(styles.find((style) => style?.type === "FILL_AREA_STYLE_COLOUR")?.references[0] ?? -1);
  if (color?.type !== "COLOUR_RGB") return color && NAMED_COLORS[nameOf(color).toLowerCase()];
  const [red, green, blue] = color.text.split(",").slice(-3).map(Number.parseFloat);
  const rgb: Rgb = [red ?? Number.NaN, green ?? Number.NaN, blue ?? Number.NaN];
  return rgb.every(Number.isFinite) ? rgb : undefined;
}

/** By the id of each solid: the name of the part whose shape lists it, and whether it is the only one there. */
function partsOf(entities: Map<number, Entity>): Map<number, { name: string; isOnlySolid: boolean }> {
  // A part's shape is often two representations, one with its axes and one with its solids.
  const related = new Map<number, number[]>();
  for (const { type, references } of entities.values()) {
    if (type !== "SHAPE_REPRESENTATION_RELATIONSHIP") continue;
    for (const id of references) related.set(id, [...(related.get(id) ?? []), ...references]);
  }
  const parts = new Map<number, { name: string; isOnlySolid: boolean }>();
  for (const { type, references } of entities.values()) {
    const [definition = -1, shape = -1] = references;
    if (type !== "SHAPE_DEFINITION_REPRESENTATION") continue;
    const items = [shape, ...(related.get(shape) ?? [])].flatMap((id) => entities.get(id)?.references ?? []);
    const solids = new Set(items.filter((id) => SOLIDS.includes(entities.get(id)?.type ?? "")));
    const owners = [...reachable([definition], (id) => entities.get(id))].map((id) => entities.get(id));
    const product = owners.find((owner) => owner?.type === "PRODUCT");
    for (const id of product ? solids : []) parts.set(id, { name: nameOf(product), isOnlySolid: solids.size === 1 });
  }
  return parts;
}

export function solidsIn(bytes: Uint8Array): StepSolid[] {
  const entities = new Map<number, Entity>();
  const header: string[] = [];
  for (const statement of statements(decode(bytes))) {
    const start = /^#(\d+)\s*=\s*(?=(\w*))/.exec(statement);
    if (!start) {
      if (entities.size === 0) header.push(statement);
      continue;
    }
    const text = statement.slice(start[0].length);
    const references = (text.replace(/'[^']*'/g, "").match(/#\d+/g) ?? []).map((id) => Number(id.slice(1)));
    entities.set(Number(start[1]), { type: start[2]?.toUpperCase() ?? "", text, references });
  }
  const ofTypes = (types: string[]) => [...entities].filter(([, { type }]) => types.includes(type));
  const structure = ofTypes(STRUCTURE).map(([id]) => id);
  const styles = new Map(ofTypes(["STYLED_ITEM"]).map(([, styled]) => [styled.references.at(-1), styled]));

  function alone(solid: number): Uint8Array {
    const entityOf = (id: number) => {
      const entity = entities.get(id);
      return id !== solid && SOLIDS.includes(entity?.type ?? "") ? PLACEHOLDER : entity;
    };
    const kept = [...reachable(structure, entityOf)].filter((id) => entities.has(id)).sort((a, b) => a - b);
    const lines = [...header, ...kept.map((id) => `#${id}=${entityOf(id)?.text}`), "ENDSEC", "END-ISO-10303-21", ""];
    return new TextEncoder().encode(lines.join(";\n"));
  }

  const parts = partsOf(entities);
  return ofTypes(SOLIDS).map(([id, solid]) => {
    const { name = "", isOnlySolid = false } = parts.get(id) ?? {};
    const names = isOnlySolid ? [name, nameOf(solid)] : [nameOf(solid), name];
    const styled = styles.get(id);
    return { names, color: styled && fillColor(styled, entities), alone: () => alone(id) };
  });
}
