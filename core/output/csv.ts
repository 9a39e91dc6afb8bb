export type CsvCell = string | number | boolean | undefined;

function formatCell(cell: CsvCell): string {
  if (typeof cell !== 'string') return cell === undefined || Number.isNaN(cell) ? '' : String(cell);
  // A spreadsheet runs text that starts like a formula; a leading apostrophe keeps it text.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV, with its ending. Pass numbers as numbers. */
export function csvLine(cells: readonly CsvCell[]): string {
  let line = '';
  for (let first = 0, end; first < cells.length; first = end) {
    for (end = first; end < cells.length && Number.isFinite(cells[end]);) end++;
    // JSON gives a run of numbers the digits that `String` does, without filling V8's cache of them for the collector.
    const text = end > first ? JSON.stringify(cells.slice(first, end)).slice(1, -1) : formatCell(cells[end++]);
    line += first > 0 ? `,${text}` : text;
  }
  return `${line}\n`;
}
