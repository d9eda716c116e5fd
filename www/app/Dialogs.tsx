import { sentenceIfWords } from "../base/format.ts";
import { Export } from "../export/Export.tsx";
import { Import } from "../inspection/dialogs/Import.tsx";
import { Report } from "../inspection/dialogs/Report.tsx";
import { Settings } from "../inspection/dialogs/Settings.tsx";
import { ScanImport } from "../inspection/porosity/ScanImport.tsx";
import { Dialog } from "../widgets/Dialog.tsx";
import { useDialogs, useNotices } from "../workspace/context.ts";
import type { Problem } from "../workspace/notices.ts";
import { Examples } from "./Examples.tsx";
import { Recent } from "./Recent.tsx";
import { Share } from "./Share.tsx";
import { WaitDialog } from "./WaitDialog.tsx";

const DIALOGS = {
  examples: Examples,
  recent: Recent,
  export: Export,
  share: Share,
  import: Import,
  porosity: ScanImport,
  judging: Settings,
  report: Report,
};

function ProblemDialog({ title, error: { message, file, place } }: Problem) {
  const { problem } = useNotices();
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
  const { problem } = useNotices();
  const { dialog } = useDialogs();
  const Open = dialog.value && DIALOGS[dialog.value];
  return (
    <>
      {Open && <Open />}
      <WaitDialog />
      {problem.value && <ProblemDialog {...problem.value} />}
    </>
  );
}
