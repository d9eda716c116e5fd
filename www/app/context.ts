import { storeContext } from "../base/context.ts";
import type { Page } from "./page.ts";

export const [PageContext, usePage] = storeContext<Page>("page");
