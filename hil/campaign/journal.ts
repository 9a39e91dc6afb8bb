import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync } from 'node:fs';
import { InputError, explainFileError } from '../../core/input/input-error.js';
import { parseJson } from '../../core/input/stored-json.js';
import { MIB, readBytes } from '../../core/input/text.js';
import { writeAtomically } from '../../core/output/drafts.js';
import { crc32 } from '../../proto/crc32.js';
import type { CaseOutcome } from './case.js';

const JOURNAL_VERSION = 1;
const MAX_JOURNAL_BYTES = 400 * MIB;

interface Header {
  readonly version: number;
  readonly build: string;
  readonly id: string;
}

interface Entry {
  readonly id: string;
  readonly outcome: CaseOutcome;
}

function checksumOf(record: unknown): number {
  return crc32(Buffer.from(JSON.stringify(record)));
}

/** It starts with its line break, so that a line torn by a kill cannot spoil the next. */
function entryLine(entry: Entry): string {
  return `\n${JSON.stringify({ entry, crc: checksumOf(entry) })}`;
}

/** The cases that a campaign has finished, one line each, so that it can go on after a kill. */
export class Journal {
  /** Stays the same across resumptions, so that a campaign finds its own jobs in a queue. */
  readonly id: string;
  /** Whether results were found, and dropped because another build of the software made them. */
  readonly wasStale: boolean;
  private readonly header: string;
  private readonly outcomes = new Map<string, CaseOutcome>();

  constructor(
    private readonly path: string,
    build: string,
    fresh: boolean,
  ) {
    const [first = '', ...lines] =
      !fresh && existsSync(path) ? readBytes(path, MAX_JOURNAL_BYTES).toString().split('\n') : [];
    const header = parseJson(first) as Partial<Header>;
    if (Number(header.version) > JOURNAL_VERSION) {
      throw new InputError(path, 'a newer release wrote this journal', 'upgrade xnav-hil, or start again with --fresh');
    }
    const keptId = header.build === build ? header.id : undefined;
    this.id = keptId ?? randomUUID();
    this.wasStale = keptId === undefined && lines.length > 0;
    this.header = JSON.stringify({ version: JOURNAL_VERSION, build, id: this.id } satisfies Header);
    if (keptId === undefined) writeAtomically(path, this.header);
    else lines.forEach((line) => this.recall(line));
  }

  get(id: string): CaseOutcome | undefined {
    return this.outcomes.get(id);
  }

  /** A failure is not written down, so that the next run tries the case again. */
  add(id: string, outcome: CaseOutcome): void {
    this.outcomes.set(id, outcome);
    try {
      if (outcome.kind !== 'failed') appendFileSync(this.path, entryLine({ id, outcome }));
    } catch (error) {
      throw explainFileError(error, this.path);
    }
  }

  /** Takes these cases off the disk, so that they fly again next time. */
  forget(ids: ReadonlySet<string>): void {
    const kept = [...this.outcomes].filter(([id, { kind }]) => !ids.has(id) && kind !== 'failed');
    writeAtomically(this.path, this.header + kept.map(([id, outcome]) => entryLine({ id, outcome })).join(''));
  }

  private recall(line: string): void {
    const { entry, crc } = parseJson(line) as Partial<{ entry: Entry; crc: number }>;
    if (entry && crc === checksumOf(entry)) this.outcomes.set(entry.id, entry.outcome);
  }
}
