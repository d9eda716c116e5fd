/** The top of a file as it was written, in which the header and the readings can be marked by hand. */

import { useSignal } from "@preact/signals";
import type { ImportReport, ReadOptions } from "../../engine/engine.ts";
import { useInspection } from "../context.ts";
import { withAnotherTable } from "../questions.ts";

interface Props {
  report: ImportReport;
  options: ReadOptions;
  /** Whether no table was found, so that the cells must show. */
  isNeeded: boolean;
}

export function Cells({ report: { top, last_line }, options: { header_line, data_lines }, isNeeded }: Props) {
  const { changeAnswers, changeOptions } = useInspection();
  // Once shown, they stay while the user marks one line after another.
  const isOpen = useSignal(false);
  if (isNeeded) isOpen.value = true;
  const [first, last] = data_lines ?? [(header_line ?? 0) + 1, last_line];
  const isMarked = typeof header_line === "number" || Boolean(data_lines);
  const width = Math.max(...top.map(({ cells }) => cells.length));
  const setHeader = (line: number | null) =>
    changeAnswers((before) => withAnotherTable(before, { header_line: line, data_lines: null }));
  const mark = (name: string, line: number, isChecked: boolean, onChange: () => void) => (
    <td class="mark">
      <input type="radio" name={name} aria-label={`${name}: line ${line}`} checked={isChecked} onChange={onChange} />
    </td>
  );
  const kindOf = (line: number) => {
    if (line === header_line) return "marked-header";
    return isMarked && (line < first || line > last) ? "muted" : undefined;
  };
  return (
    <div class="cells">
      <div class="row">
        <button type="button" aria-expanded={isOpen.value} onClick={() => (isOpen.value = !isOpen.value)}>
          Mark the header and the readings
        </button>
        {isOpen.value && (
          <label>
            <input
              type="checkbox"
              checked={header_line === 0}
              onChange={() => setHeader(header_line === 0 ? null : 0)}
            />{" "}
            It has no header
          </label>
        )}
        {isMarked && (
          <button type="button" class="link" onClick={() => setHeader(null)}>
            Clear the marks
          </button>
        )}
      </div>
      {isOpen.value && (
        <div class="sheet">
          <table aria-label="The file’s cells">
            <thead>
              <tr>
                {["Line", "Header", "First", "Last"].map((name) => (
                  <td key={name}>{name}</td>
                ))}
                <td colSpan={width} />
              </tr>
            </thead>
            <tbody>
              {top.map(({ line, cells }) => (
                <tr key={line} class={kindOf(line)}>
                  <td class="muted">{line}</td>
                  {mark("Header", line, line === header_line, () => setHeader(line))}
                  {mark("First reading", line, line === data_lines?.[0], () =>
                    changeOptions({ data_lines: [line, last < line ? last_line : last] }),
                  )}
                  {mark("Last reading", line, line === data_lines?.[1], () =>
                    changeOptions({ data_lines: [Math.min(first, line), line] }),
                  )}
                  {cells.map((cell, column) => (
                    <td key={column}>{cell}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </div>
  );
}
