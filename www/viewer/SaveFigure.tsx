/** Saves what a pane shows: its drawing, and the canvas beneath that if there is one. */

import type { RefObject } from "preact";
import { download } from "../widgets/download.ts";
import { useModel, useNotices } from "../workspace/context.ts";

const SVG = "http://www.w3.org/2000/svg";
const PNG_SCALE = 2;
const PAINT = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linejoin",
  "opacity",
];
const TYPE = ["font-size", "font-weight", "font-family", "text-anchor", "dominant-baseline", "paint-order"];

function element(name: string, attributes: Record<string, string | number>): Element {
  const made = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  return made;
}

/** A file has no style sheet, so each element is given the looks that it has on screen. */
function standalone(figure: HTMLElement): Blob {
  const { width, height, left, top } = figure.getBoundingClientRect();
  const file = element("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  file.append(element("rect", { width, height, fill: getComputedStyle(figure).backgroundColor }));
  for (const canvas of figure.querySelectorAll("canvas")) {
    const box = canvas.getBoundingClientRect();
    const place = { x: box.left - left, y: box.top - top, width: box.width, height: box.height };
    file.append(element("image", { ...place, href: canvas.toDataURL(), preserveAspectRatio: "none" }));
  }
  for (const drawing of figure.querySelectorAll(":scope > svg")) {
    const copy = file.appendChild(drawing.cloneNode(true) as Element);
    const copies = copy.querySelectorAll("*");
    drawing.querySelectorAll("*").forEach((original, index) => {
      const looks = getComputedStyle(original);
      const names = original instanceof SVGTextContentElement ? [...PAINT, ...TYPE] : PAINT;
      for (const name of names) copies[index]?.setAttribute(name, looks.getPropertyValue(name));
    });
  }
  return new Blob([new XMLSerializer().serializeToString(file)], { type: "image/svg+xml" });
}

async function asPng(drawing: Blob): Promise<Blob> {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(drawing) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

export function SaveFigure({ figure, name }: { figure: RefObject<HTMLElement | null>; name: string }) {
  const { fileStem } = useModel();
  const { reportProblem } = useNotices();
  async function save(kind: string) {
    if (!figure.current) return;
    const drawing = standalone(figure.current);
    download(`${fileStem.value}-${name}.${kind.toLowerCase()}`, kind === "SVG" ? drawing : await asPng(drawing));
  }
  return (
    <span class="save-figure">
      {["PNG", "SVG"].map((kind) => (
        <button
          key={kind}
          type="button"
          class="quiet"
          aria-label={`Save the ${name} as ${kind}`}
          title={`Save as ${kind}`}
          onClick={() => save(kind).catch((cause) => reportProblem(`Cannot save the ${name}`, cause))}
        >
          {kind}
        </button>
      ))}
    </span>
  );
}
