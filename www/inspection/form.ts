/** Fields of the document as a form shows them: what was typed, at once, until the engine has taken it. */

import { batch, computed, signal } from "@preact/signals";
import { asEngineError, type Document, type DocumentChange, type EngineError } from "../engine/engine.ts";
import type { ChangeOptions, DocumentStore } from "./documents.ts";

export function createForm<Fields extends object>(
  { document, revise, changed }: DocumentStore,
  read: (document: Document) => Fields,
  write: (fields: Fields) => DocumentChange,
  options?: ChangeOptions,
) {
  const typed = signal<Partial<Fields>>({});
  /** Why the engine refused what a field shows. */
  const errors = signal<Partial<Record<keyof Fields, EngineError>>>({});

  function omit<T extends object>(from: T, key: keyof Fields): T {
    return Object.fromEntries(Object.entries(from).filter(([own]) => own !== key)) as T;
  }

  /** Shows a value without sending it. */
  function type<Key extends keyof Fields>(key: Key, value: Fields[Key]): void {
    typed.value = { ...typed.peek(), [key]: value };
  }

  /** One field at a time, so that what another tab has done to the others stays. */
  async function set<Key extends keyof Fields>(key: Key, value: Fields[Key]): Promise<void> {
    const isLatest = () => key in typed.peek() && typed.peek()[key] === value;
    type(key, value);
    try {
      await revise(
        async (base) => (isLatest() ? changed(base, [write({ ...read(base), [key]: value })]) : base),
        options,
      );
      if (!isLatest()) return;
      batch(() => {
        typed.value = omit(typed.peek(), key);
        errors.value = omit(errors.peek(), key);
      });
    } catch (cause) {
      if (isLatest()) errors.value = { ...errors.peek(), [key]: asEngineError(cause) };
    }
  }

  return {
    fields: computed((): Fields | undefined => document.value && { ...read(document.value), ...typed.value }),
    errors,
    type,
    set,
    /** Drops what has not been taken. */
    forget(): void {
      batch(() => {
        typed.value = {};
        errors.value = {};
      });
    },
  };
}
