/** The text that is filled in for each layer. */

import { FileButton } from "../widgets/FileButton.tsx";
import { useModel } from "../workspace/context.ts";
import { useExport } from "./context.ts";

export function TemplateRows() {
  const { model } = useModel();
  const { request, setOptions } = useExport();
  const feeds = model.value.materials.map(({ name }, index) => `M610 P${index + 1} R{feed.${name} * 12:2}`);
  return (
    <>
      <label for="export-template">Template</label>
      <span>
        <FileButton onChoose={async ([file]) => setOptions({ template: await file.text() })}>
          Open a template…
        </FileButton>
      </span>
      <textarea
        id="export-template"
        rows={7}
        wrap="off"
        spellcheck={false}
        placeholder={["[start]", "; {stamp}", "[layer]", "G0 Z{top:3}", ...feeds].join("\n")}
        value={request.value.options.template ?? ""}
        onInput={({ currentTarget }) => setOptions({ template: currentTarget.value || undefined })}
      />
      <p class="hint wide">
        Fill in {"{feed.NAME}, {number}, {bottom}, {top} or {thickness}"}. {"{top * 1000:1}"} multiplies, and keeps one
        decimal. Lines under [start] and [end] are written once.
      </p>
    </>
  );
}
