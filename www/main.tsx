import { render } from "preact";
import { keepForOffline, reloadForThreads } from "./state/offline.ts";
import { start } from "./state/open.ts";
import { recoverFromCrashes } from "./state/recovery.ts";
import { resumeEdits } from "./state/revise.ts";
import { App } from "./views/App.tsx";
import "./styles/index.css";

reloadForThreads().then((isReloading) => {
  if (isReloading) return;
  render(<App />, document.getElementById("app") ?? document.body);
  recoverFromCrashes();
  resumeEdits(start);
  keepForOffline();
});
