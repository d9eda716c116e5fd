/** The verdicts on the open inspection, whole or for one serial number. */

import { computed, effect, signal, untracked } from "@preact/signals";
import type { Document, Judged, SerialChoice } from "../engine/engine.ts";
import type { OpenModel } from "../workspace/model.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { areJudgedAlike, hasReadings, isSame } from "./comparing.ts";
import type { DocumentStore } from "./documents.ts";

/** With the document whose readings its numbers count. */
export type Result = Judged & { document: Document };

export function createJudgingStore(workspace: Workspace, { record, settled, reviseRecord }: DocumentStore) {
  const { session } = workspace.engine;
  const { opened } = workspace.models;

  /** The part that lists, plots and reports are of. Undefined is all of them. */
  const shownPart = signal<SerialChoice | undefined>(undefined);

  let last: { document: Document; model: OpenModel | undefined; id: string | undefined } | undefined;
  const id = computed(() => record.value?.id);
  /** It stays the same while a name or a heading is typed, or the verdict is first stored, so nothing flickers. */
  const toJudge = computed(() => {
    const document = settled.value;
    const model = opened.value;
    if (!document) last = undefined;
    else if (!last || last.model !== model || last.id !== id.value || !areJudgedAlike(last.document, document))
      last = { document, model, id: id.value };
    else if (last.document.verdict && !isSame(last.document.verdict, document.verdict)) last = { ...last, document };
    return last?.document;
  });

  const inspection = workspace.queries.query(
    () => (toJudge.value ? { document: toJudge.value, only: shownPart.value } : null),
    async ({ document, only }): Promise<Result> => ({ ...(await session.inspect(document, only)), document }),
  );
  const judged = computed(() => (inspection.isCurrent.value ? inspection.answer.value : undefined));
  /** A verdict against an edit is not one on the model that the inspection is kept with. */
  const canRecord = computed(() => opened.value?.fingerprint === opened.value?.received.fingerprint);

  /** The one thing that the page writes into a document itself. */
  function storeVerdict(result: Result, { replaces }: { replaces: boolean }): Promise<void> {
    return reviseRecord(async (base) => {
      if (!areJudgedAlike(base.document, result.document)) return undefined;
      const { verdict } = result.verdict;
      const document = { ...base.document, verdict: result.verdict };
      if (replaces) return { ...base, document, verdict, changed: Date.now(), hasCopy: false };
      if (!base.document.verdict) return { ...base, document, verdict };
      return base.verdict === verdict ? undefined : { ...base, verdict };
    }).catch(() => {
      // Another inspection has been opened. This one is judged again when it is next.
    });
  }

  const dispose = effect(() => {
    const result = judged.value;
    if (result && hasReadings(result.document) && canRecord.value)
      untracked(() => storeVerdict(result, { replaces: false }));
  });

  return {
    inspection,
    /** The verdicts, while they are on the readings and the settings that the page shows. */
    judged,
    shownPart,
    canRecord,
    /** In place of the one that the inspection was saved with. */
    recordPresentVerdict: async () => judged.value && storeVerdict(judged.value, { replaces: true }),
    dispose,
  };
}
