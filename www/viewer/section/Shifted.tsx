/** The section as it would be with the materials shifted, laid over the nominal one. */

import { type ReadonlySignal, useSignalEffect } from "@preact/signals";
import type { ComponentType } from "preact";
import { useInspection } from "../../inspection/context.ts";
import { useEngine, useQuery, useView } from "../../workspace/context.ts";
import type { Picture } from "../frames.ts";
import type { Viewport } from "../Viewport.ts";

interface Props {
  viewport: ReadonlySignal<Viewport | undefined>;
  Image: ComponentType<{ picture: Pick<Picture, "frame" | "rgba">; viewport: Viewport }>;
}

export function Shifted({ viewport, Image }: Props) {
  const { session } = useEngine();
  const { hiddenRegions } = useView();
  const { shiftedSection, shifts, threshold } = useInspection();
  const { answer } = useQuery(
    () =>
      viewport.value && {
        frame: viewport.value.frame(1),
        shifts: shifts.value,
        threshold: threshold.value,
        hidden: hiddenRegions.value,
      },
    async (request) => ({ frame: request.frame, ...(await session.whatIf(request)) }),
  );
  useSignalEffect(() => {
    shiftedSection.value = answer.value;
  });
  return answer.value && viewport.value ? <Image picture={answer.value} viewport={viewport.value} /> : null;
}
