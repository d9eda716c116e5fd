import { storeContext } from "../base/context.ts";
import type { ExportStore } from "./store.ts";

export const [ExportContext, useExport] = storeContext<ExportStore>("export store");
