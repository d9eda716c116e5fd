import { storeContext } from "../base/context.ts";
import type { EditorStore } from "./store.ts";

export const [EditorContext, useEditor] = storeContext<EditorStore>("editor store");
