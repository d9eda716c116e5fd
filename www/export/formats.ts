/** The words for the formats and their choices. */

import type { Dither, Element, ExportFormat, ExportOptions, MeshSlicer, Printer, Up } from "../engine/engine.ts";

export type Family = "Voxels" | "Layers" | "Meshes" | "Analysis";

interface Format {
  family: Family;
  name: string;
  /** Follows the model's name in the file's. */
  ending: string;
  about: string;
  /** The options that the format reads, which are the ones that the form shows. */
  options: Option[];
}

type Option = keyof ExportOptions;

const LAYERED: Option[] = ["up", "layer_height", "adaptive", "min_layer_height", "cusp", "max_change"];
const HATCHED: Option[] = [
  ...LAYERED,
  "resolution",
  "bands",
  "bead_width",
  "no_outline",
  "no_hatch",
  "hatches",
  "hatch_turn",
];
const MESHED: Option[] = ["up", "resolution"];
const MIXED: Option[] = ["resolution", "rule", "matrix"];

const PATHS = "Closed contours of the outer boundary and of each material or band, with their hatching.";

export const FORMATS: Record<ExportFormat, Format> = {
  stack: {
    family: "Voxels",
    name: "PNG stack",
    ending: "-layers.zip",
    options: [],
    about: "A zip of one image for each layer. No stack has been tried on a printer.",
  },
  svg: { family: "Layers", name: "Tool paths, SVG", ending: ".svg", options: HATCHED, about: PATHS },
  cli: { family: "Layers", name: "Tool paths, Common Layer Interface", ending: ".cli", options: HATCHED, about: PATHS },
  blends: {
    family: "Layers",
    name: "Powder blends, CSV",
    ending: "-blends.csv",
    options: [...LAYERED, "tolerance"],
    about: "Each layer’s mean fractions by weight, and whether one blend keeps it within tolerance.",
  },
  template: {
    family: "Layers",
    name: "Powder blends, in your template",
    ending: "-program.txt",
    options: [...LAYERED, "tolerance", "template"],
    about: "Your machine’s own lines, filled in with each layer’s blend by weight.",
  },
  stl: {
    family: "Meshes",
    name: "STL",
    ending: ".stl",
    options: MESHED,
    about: "The outer shape, watertight, with no materials.",
  },
  "stl-bodies": {
    family: "Meshes",
    name: "STL for each body",
    ending: "-bodies.zip",
    options: [...MESHED, "bands"],
    about: "A zip with a file for each material or band, and the table of their mixtures.",
  },
  "3mf": {
    family: "Meshes",
    name: "3MF",
    ending: ".3mf",
    options: [...MESHED, "bands", "slicer"],
    about: "A watertight body for each material or band. To print it, choose your slicer.",
  },
  volumetric: {
    family: "Meshes",
    name: "3MF, volumetric",
    ending: "-volumetric.3mf",
    options: MESHED,
    about: "Each gradient as a function, with no bands. A program without that extension sees only its mean.",
  },
  vrml: {
    family: "Meshes",
    name: "VRML 2",
    ending: ".wrl",
    options: MESHED,
    about: "The outer shape, with a colour at each vertex.",
  },
  vti: {
    family: "Analysis",
    name: "VTK image",
    ending: ".vti",
    options: MIXED,
    about: "Properties and fractions in each cell.",
  },
  vtu: {
    family: "Analysis",
    name: "VTK hexahedra",
    ending: ".vtu",
    options: [],
    about: "A dual-scale model’s own hexahedra, with their equivalent properties.",
  },
  abaqus: {
    family: "Analysis",
    name: "Abaqus or CalculiX mesh",
    ending: ".inp",
    options: [...MIXED, "element"],
    about: "Bricks with graded materials, and node sets at the ends. Add your own step.",
  },
  "comsol-grid": {
    family: "Analysis",
    name: "COMSOL grid",
    ending: "-grid.txt",
    options: MIXED,
    about: "Properties and fractions on a grid, for interpolation functions.",
  },
  "comsol-spreadsheet": {
    family: "Analysis",
    name: "COMSOL spreadsheet",
    ending: "-points.dat",
    options: MIXED,
    about: "Properties and fractions at points in the part, for interpolation functions.",
  },
};

export const UPS: Record<Up, string> = { z: "+z", "-z": "−z", x: "+x", "-x": "−x", y: "+y", "-y": "−y" };

export const PRINTERS: Record<Printer | "other", string> = {
  other: "Any: set the voxel",
  j850: "J850, High Mix",
  "j850-speed": "J850, High Speed",
  "j850-quality": "J850, High Quality",
  j750: "J750, High Mix",
  "j750-speed": "J750, High Speed",
  "j750-quality": "J750, High Quality",
  j55: "J55",
};

export const SLICERS: Record<MeshSlicer | "none", string> = {
  none: "None: plain 3MF",
  prusa: "PrusaSlicer",
  bambu: "Bambu Studio or OrcaSlicer",
};

export const DITHERS: Record<Dither | "grey", string> = {
  "blue-noise": "Blue noise",
  diffusion: "Error diffusion",
  none: "None: the largest fraction",
  grey: "Grey images of the fractions",
};

export const ELEMENTS: Record<Element, string> = {
  C3D8: "C3D8, stress (and heat in CalculiX)",
  C3D8R: "C3D8R, reduced integration",
  C3D8T: "C3D8T, stress and heat",
  DC3D8: "DC3D8, heat",
};
