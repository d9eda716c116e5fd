import { render } from "preact";
import { start } from "./state/open.ts";
import { recoverFromCrashes } from "./state/recovery.ts";
import { App } from "./views/App.tsx";
import "./styles/index.css";

render(<App />, document.getElementById("app") ?? document.body);
recoverFromCrashes();
start();
