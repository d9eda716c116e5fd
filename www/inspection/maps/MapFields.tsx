/** The channels of a map that is being imported, and how its pixels become readings. */

import { useComputed } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import { short } from "../../base/format.ts";
import type { ColumnReport, ErrorSetting, ImportReport, ReadOptions, Thumbnail } from "../../engine/engine.ts";
import { useEngine, useModel, useQuery } from "../../workspace/context.ts";
import { useInspection } from "../context.ts";
import { Select, TextField } from "../dialogs/fields.tsx";
import { CellFields, OptionalAmount } from "./CellFields.tsx";

function Picture({ picture }: { picture: Thumbnail | undefined }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    if (!picture) return;
    const image = new ImageData(picture.width, picture.height);
    for (const [place, shade] of picture.shades.entries())
      image.data.set([shade, shade, shade, shade && 255], 4 * place);
    canvas.current?.getContext("2d")?.putImageData(image, 0, 0);
  }, [picture]);
  return <canvas ref={canvas} width={picture?.width} height={picture?.height} />;
}

function Meaning({ column, number, options }: { column: ColumnReport; number: string; options: ReadOptions }) {
  const { components } = useModel();
  const { changeOptions, listedElements } = useInspection();
  const corrections = options.channels ?? [];
  const correction = corrections.find(([own]) => own === number)?.[1];
  const meanings = new Set([
    "ignore",
    ...listedElements.value,
    ...components.value.map(({ name }) => name),
    ...(correction ? [correction] : []),
  ]);
  return (
    <select
      aria-label={`Meaning of ${column.header}`}
      title={column.meaning ?? undefined}
      class={column.meaning ? undefined : "muted"}
      value={correction ?? ""}
      onChange={({ currentTarget: { value } }) => {
        const others = corrections.filter(([own]) => own !== number);
        changeOptions({ channels: value ? [...others, [number, value]] : others });
      }}
    >
      <option value="">{correction ? "as its name says" : (column.meaning?.split(",")[0] ?? "not used")}</option>
      {[...meanings].map((meaning) => (
        <option key={meaning}>{meaning}</option>
      ))}
    </select>
  );
}

interface Props {
  options: ReadOptions;
  report: ImportReport | undefined;
  /** The settings that the user must give before the map can be read. */
  needed: ErrorSetting[];
}

export function MapFields({ options, report, needed }: Props) {
  const { session } = useEngine();
  const { unit } = useModel();
  const { changeOptions, reviewed } = useInspection();
  // The pictures do not depend on the options, which change with every drag.
  const key = useComputed(() => reviewed.value?.key);
  const preview = useQuery(
    () => (key.value === undefined ? undefined : reviewed.peek()?.file),
    (file) => session.previewChannels(file),
  ).answer.value;
  const terms = new Set(report?.columns.flatMap(({ meaning }) => meaning?.split(", ").slice(1).join(" ") || []));
  return (
    <>
      <ul class="channels" aria-label="Channels">
        {report?.columns.map((column, index) => {
          const { picture, mean = null } = preview?.channels[index] ?? {};
          return (
            <li key={index} title={column.header}>
              <Picture picture={picture} />
              <Meaning column={column} number={String(index + 1)} options={options} />
              <span class="hint">{mean === null ? "\u00a0" : `mean ${short(mean, 3)}`}</span>
              {!column.meaning && <span class="hint">{column.header}</span>}
            </li>
          );
        })}
      </ul>
      {preview && <p class="hint">{[`${preview.columns} × ${preview.rows} pixels`, ...terms].join(", ")}</p>}
      <div class="fields">
        <OptionalAmount
          label="Pixel size"
          value={options.pixel}
          usual={report?.cells?.pixel?.[0]}
          after={unit.value}
          isRefused={needed.includes("pixel")}
          onChange={(pixel) => changeOptions({ pixel })}
        />
        <CellFields isCellNeeded={needed.includes("cell")} />
        <TextField
          label="Serial number"
          value={options.serial ?? ""}
          onChange={(serial) => changeOptions({ serial: serial || null })}
        />
        <Select
          label="Values are in"
          options={{ "": "As the files say", percent: "Per cent", fraction: "Fractions of 1", ppm: "ppm" }}
          value={options.scale}
          isAsked={needed.includes("scale")}
          onChange={(scale) => changeOptions({ scale })}
        />
      </div>
    </>
  );
}
