/** How components reach the workspace. */

import { useEffect, useMemo } from "preact/hooks";
import { storeContext } from "../base/context.ts";
import type { Ask, Query, QueryOptions } from "./query.ts";
import type { Workspace } from "./workspace.ts";

export const [WorkspaceContext, useWorkspace] = storeContext<Workspace>("workspace");

export const useEngine = () => useWorkspace().engine;
export const useModel = () => useWorkspace().models;
export const useProvenance = () => useWorkspace().provenance;
export const useDraft = () => useWorkspace().draft;
export const useView = () => useWorkspace().view;
export const useSavedView = () => useWorkspace().savedView;
export const useNotices = () => useWorkspace().notices;
export const useDialogs = () => useWorkspace().dialogs;
export const useFiles = () => useWorkspace().files;
export const useActivity = () => useWorkspace().activity;

/** A query that lives as long as a component. It goes on using the functions of the first render. */
export function useQuery<Question, Answer>(
  question: () => Question | undefined | null,
  ask: Ask<Question, Answer>,
  options?: QueryOptions,
): Query<Answer> {
  const { query } = useWorkspace().queries;
  const made = useMemo(() => query(question, ask, options), []);
  useEffect(() => made.dispose, [made]);
  return made;
}
