/** Which inspection is open: the user's own, a new one, one that was received, or one carried over from a revision. */

import { batch, signal } from "@preact/signals";
import type { Document, EngineError, NotedDocument } from "../engine/engine.ts";
import type { ModelEntry } from "../workspace/storage.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { areCopies, hasReadings } from "./comparing.ts";
import type { DocumentStore } from "./documents.ts";
import type { Keeper } from "./keeping.ts";
import type { ProfileStore } from "./profile.ts";
import { type InspectionRecord, idOf, isReceived, newRecord, type Origin, randomId } from "./records.ts";

/** What decides the inspection that a model opens with. */
export interface Arrival {
  /** The one that came with it. */
  inspection?: NotedDocument | null;
  /** Why the one that came with it cannot be opened. */
  error?: EngineError | null;
  origin?: Origin;
  /** A stored one to return to. */
  id?: string;
}

/** What must be said of how the inspection with this id came to be. */
interface ArrivalNotes {
  id: string;
  notes: string[];
  /** Opens it as it came, if it has been changed here. */
  openAsSent?: () => Promise<void>;
}

export type ChoiceStore = ReturnType<typeof createChoiceStore>;

export function createChoiceStore(
  workspace: Workspace,
  documents: DocumentStore,
  keeper: Keeper,
  profile: ProfileStore,
) {
  const { session } = workspace.engine;
  const { model } = workspace.models;
  const { reportProblem } = workspace.notices;
  const { record, records, refusals, inTurn, listRecords, showStored, showEmpty, keepAndShow } = documents;

  const arrivalNotes = signal<ArrivalNotes | undefined>(undefined);
  const arrivalError = signal<EngineError | undefined>(undefined);
  /** An inspection of another revision of the part, while it is on offer. */
  const carryOffer = signal<{ model: ModelEntry; record: InspectionRecord } | undefined>(undefined);

  const attempt = (failure: string, work: () => Promise<void>) =>
    inTurn(work).catch((cause) => reportProblem(failure, cause));

  async function add(id: string, origin: Origin, { document, notes }: NotedDocument): Promise<void> {
    arrivalNotes.value = { id, notes };
    if (await keepAndShow(newRecord(model.value.received.fingerprint, id, origin, document))) return;
    // Another tab has opened the same link.
    await listRecords();
    if (records.value.some((stored) => stored.id === id)) await showStored(id);
    else await add(randomId(), origin, { document, notes });
  }

  async function receive({ document, notes }: NotedDocument, origin: Origin): Promise<void> {
    const id = idOf(document);
    const copy = records.value.find((stored) => areCopies(stored.document, document));
    const known = copy ?? records.value.find((stored) => stored.id === id);
    if (!known) return add(id, origin, { document, notes });
    const changedSince = "This inspection came before, and is shown with the changes that were made here since.";
    const openAsSent = () => attempt("Cannot open the inspection", () => add(randomId(), origin, { document, notes }));
    arrivalNotes.value = copy ? { id: known.id, notes } : { id: known.id, notes: [...notes, changedSince], openAsSent };
    await showStored(known.id);
  }

  async function offerToCarry(): Promise<void> {
    if (!records.value.every(isReceived)) return;
    for (const other of workspace.provenance.samePart.value) {
      const { records } = await keeper.list(other.fingerprint);
      const own = records.filter((stored) => !isReceived(stored));
      const latest = own.find(({ document }) => hasReadings(document)) ?? own[0] ?? records[0];
      if (!latest) continue;
      carryOffer.value = { model: other, record: latest };
      return;
    }
  }

  /** For a model that has just opened. */
  function loadInspection({ inspection, error, origin = "file", id }: Arrival): Promise<void> {
    return inTurn(async () => {
      arrivalError.value = error ?? undefined;
      await Promise.all([listRecords(), profile.loadProfile()]);
      // A verdict on the user's own readings could be taken for one on those that were refused.
      if (error) await showEmpty();
      else if (inspection) await receive(inspection, origin);
      else await showStored(id);
      await offerToCarry();
    });
  }

  /** Stores and opens a document of the user's own, beside the others. */
  const addBeside = (document: Document, notes: string[] = []) => add(randomId(), "own", { document, notes });

  return {
    arrivalNotes,
    arrivalError,
    carryOffer,
    loadInspection,
    addBeside,
    openInspection: (id: string) =>
      attempt("Cannot open the inspection", async () => {
        await listRecords();
        await showStored(id);
      }),
    startInspection: () => attempt("Cannot start an inspection", async () => addBeside(await profile.newDocument())),
    carryOver: (withReadings: boolean) =>
      attempt("Cannot carry the inspection over", async () => {
        const offer = carryOffer.value;
        if (!offer) return;
        await add(randomId(), "carried", await session.carryInspection(offer.record.document, withReadings));
        carryOffer.value = undefined;
      }),
    /** Drops what belonged to the last model, as another opens. What is stored stays. */
    clearChoice(): void {
      batch(() => {
        record.value = undefined;
        records.value = [];
        refusals.value = [];
        arrivalNotes.value = undefined;
        arrivalError.value = undefined;
        carryOffer.value = undefined;
      });
    },
  };
}
