export interface JsonFlag {
  readonly json?: boolean;
}

/** Prints a command's result on stdout: one JSON object under `--json`, otherwise the lines for people. */
export function printResult(flags: JsonFlag, result: object, lines: readonly string[]): void {
  console.log(flags.json ? JSON.stringify(result) : lines.join('\n'));
}

export function warn(message: string): void {
  console.error(`warning: ${message}`);
}

/** Rows in aligned columns. What came from a file or from the flight software cannot steer the terminal. */
export function columns(rows: readonly (readonly (string | number)[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => String(cell).replace(/\p{Cc}/gu, ' ')));
  const widths = cells[0].map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  return cells.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i]))
      .join('  ')
      .trimEnd(),
  );
}
