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
