/** Whether any work is under way whose result the page will show. Screen readers and tests wait for its end. */

import { computed, signal } from "@preact/signals";

export type Activity = ReturnType<typeof createActivity>;

export function createActivity() {
  const running = signal(0);

  /** Starts the work, and counts it until it has settled. */
  async function busyWith<T>(work: () => Promise<T>): Promise<T> {
    // With `peek`, an effect that starts work does not come to depend on the count.
    running.value = running.peek() + 1;
    try {
      return await work();
    } finally {
      running.value = running.peek() - 1;
    }
  }

  return { isBusy: computed(() => running.value > 0), busyWith };
}
