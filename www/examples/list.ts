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
  /** Pieces of view state to start with, by the names that they are kept under. */
  view?: Record<string, unknown>;
}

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
];
