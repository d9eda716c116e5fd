/** The gallery. `npm run pictures -- NAME` makes an example's thumbnail. */

export interface Example {
  /** Of its file in `models`, without `.toml`. */
  name: string;
  title: string;
  about: string;
  /** Other files in `models` that it names. */
  files?: string[];
  /** A file in `models` with readings to try on it. */
  readings?: string;
  /** Whether it opens with the map of `synthetic-map.ts`. */
  hasMap?: boolean;
  /** Fields of the saved view to start with, by name. */
  view?: Record<string, unknown>;
}

const ROD_VIEW = {
  cut: false,
  camera: { turn: 24, tilt: 42, zoom: 1.1, pan: [0, 0] },
  plane: { turn: 0, tilt: 90, offset: 2.7 },
  point: [76.5, 0.1, 2.7],
  line: [
    [-26, 0, 2.7],
    [124, 0, 2.7],
  ],
};

export const EXAMPLES: Example[] = [
  {
    name: "bar",
    title: "Transition bar",
    about: "Two materials with a linear transition and a tolerance on each.",
    view: { point: [25, 10, 15] },
  },
  {
    name: "coupon",
    title: "304L to IN625 coupon",
    about: "Two alloys with their certificates, and a line scan to inspect.",
    readings: "coupon-eds.csv",
  },
  {
    name: "mapped-coupon",
    title: "Mapped coupon",
    about: "A synthetic element map of a whole section, placed by marks, with one defect.",
    hasMap: true,
    view: {
      width: 2,
      line: [
        [13.5, 5, 0],
        [13.5, 5, 40],
      ],
    },
  },
  {
    name: "profile",
    title: "Profile and material tolerances",
    about: "Boundaries that may move, with and without a transition region.",
  },
  {
    name: "nonlinear",
    title: "Nonlinear transition",
    about: "A gradient in two directions, with its limits as surfaces.",
    view: {
      plot: "surface",
      shading: { kind: "fraction", component: 0 },
      line: [
        [0, 10, 12],
        [50, 10, 23],
      ],
    },
  },
  {
    name: "three-materials",
    title: "Three-material part",
    about: "Three materials that meet in one toleranced region.",
    view: {
      point: [50, 0, 6],
      line: [
        [-15, 0, 6],
        [70, 0, 6],
      ],
    },
  },
  {
    name: "heat-bar",
    title: "Aluminium to alumina",
    about: "Conductivity by mixing rule, with its worst cases, ready for a solver.",
    view: { shading: { kind: "property", property: 0, rule: "mori-tanaka", matrix: null, case: "nominal" } },
  },
  {
    name: "bottle-mould",
    title: "Bottle mould",
    about: "One density function on four faces gives concentric contours.",
    view: {
      point: [30, 22, 50],
      plane: { turn: 0, tilt: 90, offset: 50 },
      line: [
        [-40, 26, 50],
        [40, 26, 50],
      ],
    },
  },
  {
    name: "three-faces",
    title: "Three-face square",
    about: "Three faces, each exactly one material, that blend across the part.",
    view: {
      point: [10, 6, 20],
      plane: { turn: 0, tilt: 0, offset: -6 },
      line: [
        [0, 6, 20],
        [40, 6, 20],
      ],
    },
  },
  {
    name: "drill-insert",
    title: "Drill insert",
    about: "The difference of two blobs, trimmed by a gradient from the surface.",
    view: {
      point: [6, 0, 8],
      plane: { turn: 0, tilt: 0, offset: 0 },
      line: [
        [0, 0, 0],
        [0, 0, 22],
      ],
    },
  },
  {
    name: "pulley",
    title: "Pulley",
    about: "Carbide at the hub and the rim, fading into steel.",
    view: {
      point: [15, 0, 0],
      plane: { turn: 0, tilt: 90, offset: 0 },
      line: [
        [8, 0, 0],
        [46, 0, 0],
      ],
      camera: { turn: 32, tilt: 45, zoom: 1.35, pan: [0, 0] },
    },
  },
  {
    name: "graded-cylinder",
    title: "Cylinder graded in two directions",
    about: "A feature tree, from four points up to a tube.",
    view: {
      point: [14, 0, 20],
      plane: { turn: 0, tilt: 0, offset: 0 },
      line: [
        [7, 0, 0],
        [20, 0, 45],
      ],
    },
  },
  {
    name: "cells",
    title: "Cells with proxies",
    about: "Seven cells that share faces. Change one, and its neighbours follow.",
    view: {
      point: [5, 0, 42],
      plane: { turn: 0, tilt: 0, offset: 0 },
      line: [
        [-30, 0, 42],
        [30, 0, 42],
      ],
    },
  },
  {
    name: "solver-field",
    title: "Graded by temperature",
    about: "A synthetic solver's mesh of wedges, whose temperatures set the composition.",
    files: ["solver-field.vtk"],
    view: {
      cut: false,
      plane: { turn: 0, tilt: 90, offset: 5 },
      point: [14, 0, 5],
      line: [
        [10.2, 0, 5],
        [19.8, 0, 5],
      ],
    },
  },
  {
    name: "bracket",
    title: "Graded mesh",
    about: "An STL file as the shape, with a hard skin graded by the distance to it.",
    files: ["bracket.stl"],
  },
  {
    name: "overlapping-plates",
    title: "Overlapping plates",
    about: "The union of two bodies of two materials each, with a table for the overlaps.",
  },
  {
    name: "coaxial-cylinders",
    title: "Coaxial cylinders",
    about: "A union in which one material gives way and another keeps its place.",
  },
  {
    name: "crossed-cylinders",
    title: "Crossed cylinders",
    about: "Three cylinders whose overlaps are of two further materials.",
    view: {
      point: [0, 0, 0],
      plane: { turn: 0, tilt: 90, offset: 0 },
      line: [
        [-25, -8, 0],
        [25, 20, 0],
      ],
    },
  },
  {
    name: "octahedral-cube",
    title: "Octahedral cube",
    about: "27,000 cells in a link of a few lines. Zoom out from its corner to see them all.",
    view: {
      cut: false,
      camera: { turn: 32, tilt: 24, zoom: 4.5, pan: [16.8, 12.6] },
      point: [29.25, 27.5, 27.25],
      line: [
        [0, 27.5, 27.25],
        [30, 27.5, 27.25],
      ],
      plane: { turn: 0, tilt: 0, offset: -27.5 },
    },
  },
  {
    name: "connecting-rod",
    title: "Connecting rod",
    about: "A lattice shank on a mapped grid, at its two scales.",
    view: ROD_VIEW,
  },
  {
    name: "connecting-rod-stiffened",
    title: "Connecting rod, stiffened",
    about: "The same rod, with another equivalent material in its neck.",
    view: ROD_VIEW,
  },
  {
    name: "five-regions",
    title: "Five-region lattice",
    about: "Three materials along one lattice, with toleranced transitions.",
    view: {
      cut: false,
      point: [18, 6, 6],
      line: [
        [0, 6, 6],
        [60, 6, 6],
      ],
      plane: { turn: 0, tilt: 0, offset: -6 },
    },
  },
  {
    name: "graded-lattices",
    title: "Graded lattices",
    about: "Plain, graded in thickness, conformal, and graded in material too.",
    view: {
      cut: false,
      plane: { turn: 0, tilt: 90, offset: 1.5 },
      point: [40, 0.3, 1.5],
      line: [
        [28, 0.3, 1.5],
        [52, 0.3, 1.5],
      ],
    },
  },
  {
    name: "lattice-cylinder",
    title: "Lattice cylinder",
    about: "A conformal lattice whose material changes with the radius.",
    view: {
      cut: false,
      plane: { turn: 0, tilt: 90, offset: 6 },
      point: [0, 6, 6],
      line: [
        [0, -16, 6],
        [0, 16, 6],
      ],
    },
  },
  {
    name: "porosity",
    title: "Designed porosity",
    about: "Uniform, Gaussian and cosine pores. Set a sampling volume to inspect them.",
    view: {
      cut: false,
      plane: { turn: 0, tilt: 90, offset: 0 },
      point: [70, 170, 0],
      line: [
        [0, 170, 0],
        [140, 170, 0],
      ],
    },
  },
  { name: "gyroid", title: "Graded gyroid", about: "A minimal surface, graded from its axis outwards." },
  {
    name: "octet",
    title: "Graded octet truss",
    about: "A thousand octet cells, graded upwards.",
    view: { cut: false },
  },
];
