import { engine } from "../engine/engine.ts";
import { fault, source } from "../state/draft.ts";
import { fileStem } from "../state/model.ts";
import { reportProblem } from "../state/notices.ts";
import { revised } from "../state/revise.ts";
import { download } from "../widgets/download.ts";

/** As a package if the model has files. Text with an error is saved too, on its own. */
export async function save(): Promise<void> {
  try {
    await revised();
    const { text, files } = source.value;
    if (files.length === 0 || fault.value)
      download(`${fileStem.value}.toml`, new Blob([text], { type: "application/toml" }));
    else
      download(`${fileStem.value}.transect`, new Blob([await engine.package({ base: "", view: "{}", readings: [] })]));
  } catch (cause) {
    reportProblem("Cannot save the model", cause);
  }
}
