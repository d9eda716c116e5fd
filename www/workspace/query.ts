/** Answers from the engine that follow the state they depend on. */

import { computed, effect, type ReadonlySignal, signal, untracked } from "@preact/signals";
import { asEngineError, type EngineError } from "../engine/engine.ts";
import type { Activity } from "./activity.ts";
import type { OpenModel } from "./model.ts";

export interface Query<Answer> {
  /** The latest answer for the open model, which may be to an earlier question. */
  answer: ReadonlySignal<Answer | undefined>;
  error: ReadonlySignal<EngineError | undefined>;
  /** Whether the answer is to the present question. Never show a verdict that is not. */
  isCurrent: ReadonlySignal<boolean>;
  dispose(): void;
}

export interface Progress<Answer> {
  /** Shows a rough answer while a better one is worked out. */
  show(answer: Answer): void;
  isSuperseded(): boolean;
}

export type Ask<Question, Answer> = (question: Question, progress: Progress<Answer>) => Promise<Answer>;

export interface QueryOptions {
  /** For pictures: the answer stays on show through an edit, until the next one is ready. */
  outlivesEdits?: boolean;
}

/** Whether one is an edit of the other, in which the numbers of regions and components mean what they did. */
function isAlike(a: OpenModel | undefined, b: OpenModel | undefined): boolean {
  const counts = (model: OpenModel) => [model.regions.length, model.materials.length, model.namesVoid].join();
  return a !== undefined && b !== undefined && a.received === b.received && counts(a) === counts(b);
}

interface Dependencies {
  opened: ReadonlySignal<OpenModel | undefined>;
  restarts: ReadonlySignal<number>;
  isModelStale: ReadonlySignal<boolean>;
  busyWith: Activity["busyWith"];
}

export function createQueries({ opened, restarts, isModelStale, busyWith }: Dependencies) {
  /** The `dispose` of each query that has not had it called. */
  const live = new Set<() => void>();

  /**
   * Asks again whenever the question or the model changes. One call runs at a time, and questions
   * that are outdated before their turn are never asked. An undefined question has no answer, and
   * `null` is one that cannot be asked yet, which leaves the last answer as it is.
   */
  function query<Question, Answer>(
    question: () => Question | undefined | null,
    ask: Ask<Question, Answer>,
    { outlivesEdits = false }: QueryOptions = {},
  ): Query<Answer> {
    const wanted = computed(() => ({
      model: opened.value,
      restart: restarts.value,
      question: opened.value && question(),
    }));
    const latest = signal<{ asked: typeof wanted.value; answer?: Answer; error?: EngineError } | undefined>(undefined);
    let isRunning = false;
    let isDisposed = false;

    async function catchUp() {
      isRunning = true;
      for (let asked: typeof wanted.value | undefined; asked !== wanted.value && !isDisposed; ) {
        const now = wanted.value;
        asked = now;
        if (now.question === null) continue;
        const show = (answer: Answer | undefined) => {
          latest.value = { asked: now, answer };
        };
        try {
          show(
            now.question === undefined
              ? undefined
              : await ask(now.question, { show, isSuperseded: () => isDisposed || now !== wanted.peek() }),
          );
        } catch (cause) {
          latest.value = { asked: now, error: asEngineError(cause) };
        }
      }
      isRunning = false;
    }

    const stop = effect(() => {
      if (wanted.value && !isRunning) untracked(() => busyWith(catchUp));
    });
    const forThisModel = computed(() => {
      const model = latest.value?.asked.model;
      return model === opened.value || (outlivesEdits && isAlike(model, opened.value)) ? latest.value : undefined;
    });
    function dispose(): void {
      isDisposed = true;
      stop();
      live.delete(dispose);
    }
    live.add(dispose);
    return {
      answer: computed(() => forThisModel.value?.answer),
      error: computed(() => forThisModel.value?.error),
      isCurrent: computed(() => latest.value?.asked === wanted.value && !isModelStale.value),
      dispose,
    };
  }

  function dispose(): void {
    for (const disposeQuery of live) disposeQuery();
  }

  return { query, dispose };
}
