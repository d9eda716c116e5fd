/** Gives each model and inspection that is opened an entry in the browser's history, so that Back returns to it. */

import { computed, effect } from "@preact/signals";
import type { InspectionStore } from "../inspection/store.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Address, Place } from "./address.ts";

interface Opener {
  openLink(): Promise<unknown>;
  openStored(fingerprint: string, inspection?: string): Promise<unknown>;
}

export function followHistory(
  { models }: Workspace,
  { record, records }: InspectionStore,
  address: Address,
  opener: Opener,
) {
  const place = computed((): Place | undefined => {
    const open = record.value;
    return open && { fingerprint: open.fingerprint, inspection: open.id };
  });
  /** While the page follows the history, it must not add to it. This counts the moves that are under way. */
  let pendingMoves = 0;

  const stopRecording = effect(() => {
    const now = place.value;
    if (!now || models.isOpening.value || pendingMoves > 0) return;
    const entry = address.place();
    // An inspection that was never stored is empty, and not worth going back to.
    const isEmpty = entry?.fingerprint === now.fingerprint && !records.peek().some(({ id }) => id === entry.inspection);
    if (!entry || isEmpty) address.replace(now);
    else if (entry.fingerprint !== now.fingerprint || entry.inspection !== now.inspection) address.push(now);
  });

  const stopListening = address.listen(async () => {
    const entry = address.place();
    pendingMoves += 1;
    if (address.read().hash) await opener.openLink();
    else if (entry) await opener.openStored(entry.fingerprint, entry.inspection);
    pendingMoves -= 1;
    // What the entry named may have been deleted.
    if (pendingMoves === 0 && place.value) address.replace(place.value);
  });

  return function dispose(): void {
    stopRecording();
    stopListening();
  };
}
