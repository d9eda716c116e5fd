/** Fields of the document as a form shows them: what was typed, at once, until the engine has taken it. */

import { batch, computed, signal } from "@preact/signals";
import { asEngineError, type Document, type DocumentChange, type EngineError } from "../engine/engine.ts";
import { isSame } from "./comparing.ts";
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
  /** What each field that this form has changed was before that. */
  let originals: Partial<Fields> = {};

  function omit<T extends object>(from: T, key: keyof Fields): T {
    return Object.fromEntries(Object.entries(from).filter(([own]) => own !== key)) as T;
  }

  /** Changes only the fields that `edit` gives, so that what another tab has done to the others stays. */
  async function update(edit: (fields: Fields) => Partial<Fields> | Promise<Partial<Fields>>): Promise<void> {
    await revise(async (base) => {
      const before = read(base);
      const after = { ...before, ...(await edit(before)) };
      if (isSame(before, after)) return base;
      const next = await changed(base, [write(after)]);
      const replaced = Object.entries(before).filter(([key, value]) => !isSame(value, Reflect.get(after, key)));
      originals = { ...Object.fromEntries(replaced), ...originals };
      return next;
    }, options);
  }

  /** Shows a value without sending it. */
  function type<Key extends keyof Fields>(key: Key, value: Fields[Key]): void {
    typed.value = { ...typed.peek(), [key]: value };
  }

  /** A value that is outdated before its turn is never sent. */
  async function set<Key extends keyof Fields>(key: Key, value: Fields[Key]): Promise<void> {
    const isLatest = () => key in typed.peek() && typed.peek()[key] === value;
    type(key, value);
    try {
      await update((fields) => (isLatest() ? { ...fields, [key]: value } : fields));
      if (!isLatest()) return;
      batch(() => {
        typed.value = omit(typed.peek(), key);
        errors.value = omit(errors.peek(), key);
      });
    } catch (cause) {
      if (isLatest()) errors.value = { ...errors.peek(), [key]: asEngineError(cause) };
    }
  }

  /** Drops what has not been taken. */
  function forget(): void {
    batch(() => {
      typed.value = {};
      errors.value = {};
    });
  }

  return {
    fields: computed((): Fields | undefined => document.value && { ...read(document.value), ...typed.value }),
    errors,
    type,
    set,
    update,
    forget,
    /** `revert` goes back to here. */
    begin(): void {
      originals = {};
    },
    revert(): Promise<void> {
      forget();
      return update(() => originals);
    },
  };
}
