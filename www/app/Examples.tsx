import { EXAMPLES } from "../examples/list.ts";
import { Dialog } from "../widgets/Dialog.tsx";
import { useDialogs } from "../workspace/context.ts";
import { usePage } from "./context.ts";

const THUMBNAILS = import.meta.glob<string>("../examples/thumbnails/*", {
  query: "?url",
  import: "default",
  eager: true,
});

export function Examples() {
  const { closeDialog } = useDialogs();
  const { openExample } = usePage();
  return (
    <Dialog title="Examples" isWide onClose={closeDialog}>
      <ul class="gallery">
        {EXAMPLES.map((example) => (
          <li key={example.name}>
            <button
              type="button"
              onClick={() => {
                closeDialog();
                openExample(example);
              }}
            >
              <img
                src={THUMBNAILS[`../examples/thumbnails/${example.name}.webp`]}
                alt=""
                width="160"
                height="160"
                loading="lazy"
              />
              <b>{example.title}</b>
              <span class="muted">{example.about}</span>
            </button>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
