/** One component's nominal and limit surfaces over the section (Ameta and Witherell, 2019, figure 6). */

import { useSignal } from "@preact/signals";
import { scaleLinear } from "d3-scale";
import { short } from "../../base/format.ts";
import { AXIS_NAMES, add, axesOf, axisAlong, clamp, dot, type Facing, type Vec2, type Vec3 } from "../../base/space.ts";
import type { AsyncSession, Band, Frame } from "../../engine/engine.ts";
import { useGestures } from "../../widgets/gestures.ts";
import { useEngine, useModel, useQuery, useView } from "../../workspace/context.ts";

const CELLS = 42;
const HEIGHT = 0.62;
/** From the bottom up, which is the order to paint them in when seen from above. */
const SHEETS = [
  { kind: "lower limit", of: (band: Band) => band.zone?.[0] },
  { kind: "nominal", of: (band: Band) => band.nominal },
  { kind: "upper limit", of: (band: Band) => band.zone?.[1] },
];

/** Maps shares of the frame's width and height, and a fraction, to the screen. */
type Project = (point: Vec3) => Vec2;

function projection([width, height]: Vec2, facing: Facing): Project {
  const { right, up } = axesOf(facing);
  const place = ([across, along, fraction]: Vec3): Vec3 => [across - 0.5, along - 0.5, (fraction - 0.5) * HEIGHT];
  const reach = (direction: Vec3) => dot(direction.map(Math.abs) as Vec3, [1, 1, HEIGHT]);
  const tall = (height - 50) / reach(up);
  const wide = Math.min((width - 320) / reach(right), 2 * tall);
  return (point) => [width / 2 + 50 + dot(place(point), right) * wide, height / 2 - 6 - dot(place(point), up) * tall];
}

function Box({ frame, project, facing }: { frame: Frame; project: Project; facing: Facing }) {
  const { unit } = useModel();
  const { normal, right } = axesOf(facing);
  const [nearAcross, nearAlong] = [Number(normal[0] > 0), Number(normal[1] > 0)];
  const post: Vec2 = [Number(right[0] < 0), Number(right[1] < 0)];
  const label = (at: Vec3, text: string, shift: Vec2) => (
    <text key={`${at}${text}`} class="middle" x={project(at)[0] + shift[0]} y={project(at)[1] + shift[1]}>
      {text}
    </text>
  );
  const edge = (direction: Vec3, pixels: number, at: (share: number) => Vec3) => {
    const [axis, length] = [axisAlong(direction), (pixels - 1) * frame.pixel];
    const value = (share: number) =>
      axis === undefined ? share * length : frame.centre[axis] + direction[axis] * (share - 0.5) * length;
    const shareOf = scaleLinear([value(0), value(1)], [0, 1]);
    const side = Math.sign(project(at(0.5))[0] - project([0.5, 0.5, 0])[0]);
    const name = `${axis === undefined ? "distance" : AXIS_NAMES[axis]}, ${unit.value}`;
    return [
      ...shareOf.ticks(4).map((tick) => label(at(shareOf(tick)), short(tick, 6), [12 * side, 11])),
      label(at(0.5), name, [46 * side, 22]),
    ];
  };
  const floor: Vec3[] = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
  ];
  return (
    <g class="axes">
      <path class="rule" d={`M${floor.map(project).join("L")}ZM${project([...post, 0])}L${project([...post, 1])}`} />
      {[0, 0.5, 1].map((fraction) => label([...post, fraction], `${100 * fraction} %`, [-22, 0]))}
      {edge(frame.right, frame.width, (share) => [share, nearAlong, 0])}
      {edge(frame.up, frame.height, (share) => [nearAcross, share, 0])}
    </g>
  );
}

/** The part of the section where the component has a zone, or else all of it. */
async function toleranced(session: AsyncSession, whole: Frame, component: number) {
  const { bands } = await session.zoneSurface(whole, component);
  const places = [...bands.keys()].filter((index) => bands[index]?.zone);
  const span = (steps: number[]): Vec2 => [Math.min(...steps), Math.max(...steps)];
  const [left, right] = span(places.map((index) => index % whole.width));
  const [top, bottom] = span(places.map((index) => Math.floor(index / whole.width)));
  if (!(right > left && bottom > top)) return { frame: whole, bands };

  const moved = add(whole.centre, whole.right, ((left + right + 1 - whole.width) / 2) * whole.pixel);
  const centre = add(moved, whole.up, ((whole.height - 1 - top - bottom) / 2) * whole.pixel);
  const finer = CELLS / Math.max(right - left, bottom - top);
  const count = (steps: number) => Math.floor(steps * finer) + 1;
  const frame = {
    ...whole,
    centre,
    pixel: whole.pixel / finer,
    width: count(right - left),
    height: count(bottom - top),
  };
  return { frame, ...(await session.zoneSurface(frame, component)) };
}

export function SurfacePlot({ size }: { size: Vec2 }) {
  const { session } = useEngine();
  const { components, model } = useModel();
  const { shownComponent, wholeFrame } = useView();
  function firstToleranced() {
    const zones = model.value.regions.flatMap(({ tolerances }) => tolerances);
    return (
      components.value.find(({ index }) => zones.some(({ component }) => component === index)) ?? components.value[0]
    );
  }

  const facing = useSignal<Facing>({ turn: 58, tilt: 20 });
  const { tabIndex: _, ...gestures } = useGestures({
    drag: ({ step }) =>
      (facing.value = {
        turn: facing.value.turn - step[0] * 0.4,
        tilt: clamp(facing.value.tilt + step[1] * 0.4, 2, 80),
      }),
  });
  const plot = useQuery(
    () => ({ frame: wholeFrame(CELLS), component: shownComponent.value ?? firstToleranced() }),
    async ({ frame, component }) => ({ component, ...(await toleranced(session, frame, component?.index ?? 0)) }),
    { outlivesEdits: true },
  ).answer.value;
  if (!plot?.component) return null;

  const { frame, bands, component } = plot;
  const project = projection(size, facing.value);
  const { normal } = axesOf(facing.value);
  const shares = (index: number): Vec2 => [
    (index % frame.width) / (frame.width - 1),
    1 - Math.floor(index / frame.width) / (frame.height - 1),
  ];
  const nearness = (index: number) => dot([...shares(index), 0], normal);
  const cells = [...bands.keys()]
    .filter((index) => (index + 1) % frame.width !== 0)
    .sort((a, b) => nearness(a) - nearness(b));
  const patch = (index: number, { kind, of }: (typeof SHEETS)[number]) => {
    const corners = [index, index + 1, index + frame.width + 1, index + frame.width].flatMap((corner) => {
      const value = bands[corner] ? of(bands[corner]) : undefined;
      return value === undefined ? [] : [project([...shares(corner), value]).map((pixel) => pixel.toFixed(1))];
    });
    return (
      corners.length === 4 && (
        <path
          key={`${index}${kind}`}
          class={`sheet ${kind}`}
          fill={kind === "nominal" ? component.color : undefined}
          d={`M${corners.join("L")}Z`}
        />
      )
    );
  };
  return (
    <svg role="img" aria-label={`Nominal fraction and limits of ${component.name} over the section`} {...gestures}>
      <Box frame={frame} project={project} facing={facing.value} />
      {cells.flatMap((index) => SHEETS.map((sheet) => patch(index, sheet)))}
      <g class="key" transform="translate(14 16)">
        <text>
          {component.name}, % by {model.value.basis}
        </text>
        {SHEETS.toReversed().map(({ kind }, row) => (
          <g key={kind} transform={`translate(0 ${20 + 17 * row})`}>
            <path class={`sheet ${kind}`} fill={kind === "nominal" ? component.color : undefined} d="M0-5h14v10h-14Z" />
            <text x="20">{kind}</text>
          </g>
        ))}
      </g>
    </svg>
  );
}
