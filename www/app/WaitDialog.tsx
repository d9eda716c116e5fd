/** What the opening of a model or a map is waiting for. */

import occtLicence from "occt-import-js/dist/license.occt.txt?url";
import readerLicence from "occt-import-js/dist/license.occt-import-js.txt?url";
import type { ComponentChildren } from "preact";
import { Dialog } from "../widgets/Dialog.tsx";
import { FileButton } from "../widgets/FileButton.tsx";
import { useFiles } from "../workspace/context.ts";
import type { Wait } from "../workspace/files.ts";

function Link({ to, children }: { to: string; children: ComponentChildren }) {
  return (
    <a href={to} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

function StepCredit() {
  return (
    <p class="hint">
      STEP files are read by <Link to="https://github.com/kovacsv/occt-import-js">occt-import-js</Link> (
      <Link to={readerLicence}>LGPL 2.1</Link>), which is built on Open CASCADE Technology (
      <Link to={occtLicence}>LGPL 2.1</Link>).
    </p>
  );
}

function contents(wait: Wait): { title: string; body: ComponentChildren; action?: ComponentChildren } {
  switch (wait.kind) {
    case "step":
      return {
        title: `Reading ${wait.name}`,
        body: (
          <>
            <progress aria-label="Reading" />
            <StepCredit />
          </>
        ),
      };
    case "map":
      return {
        title: "Reading a map",
        body: (
          <>
            <progress aria-label="Reading" max={wait.count} value={wait.done} />
            <p class="hint">
              {wait.name}, file {wait.done + 1} of {wait.count}
            </p>
          </>
        ),
      };
    case "download":
      return { title: `Fetching from ${wait.address.host}`, body: <progress aria-label="Fetching" /> };
    case "consent":
      return {
        title: `Fetch from ${wait.address.host}?`,
        body: (
          <>
            <p>This link points to a package on another server, which will see that you asked for it:</p>
            <pre class="excerpt">{wait.address.href}</pre>
            <p>
              It is opened only if its fingerprint is <code>{wait.fingerprint.slice(0, 8)}</code>.
            </p>
          </>
        ),
        action: (
          <button type="button" class="primary" onClick={() => wait.agree()}>
            Fetch
          </button>
        ),
      };
    case "missing":
      return {
        title: "A file is missing",
        body: (
          <p>
            The model needs <code>{wait.name}</code>, which did not come with it. Choose it, or drop it here.
          </p>
        ),
        action: (
          <FileButton class="primary" multiple onChoose={wait.supply}>
            Choose the file
          </FileButton>
        ),
      };
  }
}

export function WaitDialog() {
  const { waitingFor } = useFiles();
  if (!waitingFor.value) return null;
  const { kind, cancel } = waitingFor.value;
  const { title, body, action } = contents(waitingFor.value);
  return (
    <Dialog key={kind} title={title} onClose={cancel}>
      {body}
      <footer>
        <span class="grow" />
        <button type="button" onClick={cancel}>
          Cancel
        </button>
        {action}
      </footer>
    </Dialog>
  );
}
