/** Something that the user can put right. The command line prints it without a stack trace and exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** @param place a file and line, a key or a flag: `scenario.yaml:3: orbit` */
  constructor(
    readonly place: string,
    readonly problem: string,
    readonly cure: string,
  ) {
    super(`${place}: ${problem}; ${cure}`);
  }
}

/** A user's text, made short and printable for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const FILE_PROBLEMS: Record<string, [problem: string, cure: string]> = {
  ENOENT: ['no such file or folder', 'check the path'],
  ENOTDIR: ['part of this path is a file, not a folder', 'check the path'],
  EISDIR: ['this is a folder', 'name a file'],
  EEXIST: ['a file is in the way', 'choose another path'],
  EACCES: ['permission denied', 'check its permissions'],
  EPERM: ['permission denied', 'check its permissions'],
  EROFS: ['the disk is read-only', 'choose another path'],
  ENOSPC: ['the disk is full', 'free some space'],
  ENAMETOOLONG: ['the name is too long', 'check the path'],
};

/** Restates a file system's error as an `InputError`; any other error comes back as it is. */
export function explainFileError(error: unknown, path?: string): unknown {
  const { code = '', path: failedPath } = (error ?? {}) as NodeJS.ErrnoException;
  const place = path ?? failedPath;
  return Object.hasOwn(FILE_PROBLEMS, code) && place ? new InputError(place, ...FILE_PROBLEMS[code]) : error;
}
