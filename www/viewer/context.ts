import { storeContext } from "../base/context.ts";
import type { ViewerStore } from "./store.ts";

export const [ViewerContext, useViewer] = storeContext<ViewerStore>("viewer store");
