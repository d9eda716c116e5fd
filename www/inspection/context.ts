import { storeContext } from "../base/context.ts";
import type { InspectionStore } from "./store.ts";

export const [InspectionContext, useInspection] = storeContext<InspectionStore>("inspection store");
