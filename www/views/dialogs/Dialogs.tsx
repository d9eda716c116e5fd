import { dialog } from "../../state/dialog.ts";
import { sentenceIfWords } from "../../state/format.ts";
import { type Problem, problem } from "../../state/notices.ts";
import { Dialog } from "../../widgets/Dialog.tsx";
import { Export } from "../export/Export.tsx";
import { Import } from "../readings/Import.tsx";
import { Report } from "../readings/Report.tsx";
import { Settings } from "../readings/Settings.tsx";
import { Arrival } from "./Arrival.tsx";
import { Examples } from "./Examples.tsx";
import { Share } from "./Share.tsx";

const DIALOGS = { examples: Examples, export: Export, share: Share, import: Import, judging: Settings, report: Report };

function ProblemDialog({ title, error: { message, file, place } }: Problem) {
  const where = [file, place && `line ${place.line}, column ${place.column}`].filter(Boolean).join(", ");
  return (
    <Dialog title={title} onClose={() => (problem.value = undefined)}>
      {where && <p class="muted">At {where}:</p>}
      <p>{sentenceIfWords(message)}</p>
      {place && (
        <pre class="excerpt">
          {place.excerpt[0]}
          <mark>{place.excerpt[1].slice(0, 1) || " "}</mark>
          {place.excerpt[1].slice(1)}
        </pre>
      )}
    </Dialog>
  );
}

export function Dialogs() {
  const Open = dialog.value && DIALOGS[dialog.value];
  return (
    <>
      {Open && <Open />}
      <Arrival />
      {problem.value && <ProblemDialog {...problem.value} />}
    </>
  );
}
