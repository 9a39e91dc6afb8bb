// Putting a kernel into the user's folder, from a file or from NAIF. It takes its name only once it has been checked.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Body } from '../../core/bodies.js';
import { Ephemeris, bundledEphemeris, kernelSource, loadEphemeris } from '../../core/ephemeris/ephemeris.js';
import { ephemerisNumber, isKernelName } from '../../core/ephemeris/kernels.js';
import { InputError, explainFileError, messageOf, quote } from '../../core/input/input-error.js';
import { norm, subtract } from '../../core/math/vec3.js';
import { draftPathOf } from '../../core/output/drafts.js';

export const NAIF_PLANETS = 'https://naif.jpl.nasa.gov/pub/naif/generic_kernels/spk/planets/';
/** NAIF moves superseded kernels into the second. */
const SUBFOLDERS = ['', 'a_old_versions/'];
/** JPL cuts these to a few centuries, under a name that ends in `s`, at a quarter of the size or less. */
const WITH_SHORT_FORM = [432, 440, 442];
/** DE441 takes 3.1 GiB. */
const MAX_BYTES = 4 * 2 ** 30;
const MAX_LIST_BYTES = 2 ** 20;
const SILENCE_MS = 60_000;

const CHECKED_BODIES: Body[] = ['earth', 'moon', 'venus', 'jupiter', 'saturn', 'uranus', 'neptune'];
const CHECKED_DATES = 64;
/** As a share of the body's distance from the Sun. JPL's ephemerides since DE200 agree far better. */
const GREATEST_DISAGREEMENT = 1e-4;

export interface Download {
  /** The address of a folder laid out as NAIF's. */
  readonly from: string;
  readonly signal?: AbortSignal;
  readonly silenceMs?: number;
  readonly onProgress?: (bytes: number, totalBytes?: number) => void;
}

/** Reads the planets at dates throughout the years that it shares with DE405, and holds them to that. */
function checkKernel(path: string, place: string): void {
  const kernel = new Ephemeris({ ...kernelSource(path), place });
  const de405 = bundledEphemeris();
  const { start, end } = de405.coverage;
  const [from, to] = [kernel.coverage.start, kernel.coverage.end];
  const firstS = Math.max(0, from.secondsSince(start));
  const spanS = Math.min(end.secondsSince(start), to.secondsSince(start)) - firstS;
  for (let i = 0; i < CHECKED_DATES && spanS > 0; i++) {
    const time = start.plus(firstS + ((i + 0.5) * spanS) / CHECKED_DATES);
    if (!kernel.covers(time)) continue;
    for (const body of CHECKED_BODIES.filter((each) => kernel.has(each))) {
      const [theirs, ours] = [kernel, de405].map((each) => each.relativeKm(body, 'sun', time));
      const apartKm = norm(subtract(theirs, ours));
      if (apartKm < GREATEST_DISAGREEMENT * norm(ours)) continue;
      const problem = `it puts ${body} ${apartKm.toPrecision(2)} km from where DE405 does`;
      throw new InputError(place, problem, "check that it is one of JPL's planetary kernels, and whole");
    }
  }
}

async function install(target: string, place: string, write: (draft: string) => unknown): Promise<Ephemeris> {
  const draft = draftPathOf(target);
  try {
    mkdirSync(join(target, '..'), { recursive: true });
    try {
      await write(draft);
      checkKernel(draft, place);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw explainFileError(error, target);
  }
  return loadEphemeris(target);
}

function freePath(folder: string, fileName: string): string {
  const path = join(folder, fileName);
  if (existsSync(path)) throw new InputError(path, 'this kernel is there already', 'to replace it, delete it first');
  return path;
}

function checkName(name: string): void {
  if (!isKernelName(name)) throw new InputError(`kernel ${quote(name)}`, "this is not one of JPL's names", 'try DE440');
}

/** @param name for a file whose own does not say which ephemeris it holds */
export async function addKernel(folder: string, path: string, name?: string): Promise<Ephemeris> {
  loadEphemeris(path);
  if (name !== undefined) checkName(name);
  else if (ephemerisNumber(path) === undefined) {
    throw new InputError(path, 'its name does not say which ephemeris it is', 'add --name, as in --name DE440');
  }
  const stem = name?.toLowerCase() ?? basename(path).replace(/^\.+|\.bsp$/gi, '');
  return install(freePath(folder, `${stem}.bsp`), path, (draft) => copyFileSync(path, draft));
}

/** One transfer, which is given up when the server falls silent. */
class Transfer {
  private readonly silence = new AbortController();
  private readonly timer: NodeJS.Timeout;

  constructor(
    readonly url: URL,
    private readonly download: Download,
  ) {
    const silenceMs = download.silenceMs ?? SILENCE_MS;
    const giveUp = (): void => this.silence.abort(new Error(`nothing came for ${silenceMs / 1000} s`));
    this.timer = setTimeout(giveUp, silenceMs).unref();
  }

  /** Undefined if the server has no such file. */
  async open(): Promise<Response | undefined> {
    const { signal = this.silence.signal } = this.download;
    const options = {
      signal: AbortSignal.any([signal, this.silence.signal]),
      headers: { 'accept-encoding': 'identity' },
    };
    const response = await fetch(this.url, options).catch((error: unknown) => Promise.reject(this.failure(error)));
    if (response.ok) return response;
    await response.body?.cancel();
    if (response.status === 404) return undefined;
    throw this.failure(`the server answered ${response.status}`);
  }

  async *chunks(response: Response, maxBytes: number): AsyncGenerator<Uint8Array> {
    let bytes = 0;
    try {
      for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
        if ((bytes += chunk.length) > maxBytes) throw new Error(`it is above the limit of ${maxBytes / 2 ** 20} MiB`);
        this.timer.refresh();
        yield chunk;
      }
    } catch (error) {
      throw this.failure(error);
    }
  }

  failure(error: unknown): Error {
    const cause = messageOf((error as Error).cause ?? error);
    const cure = 'try again, or fetch it another way and run xnav kernels add FILE';
    return new Error(`${this.url.href}: the download failed (${cause}); ${cure}`);
  }
}

/** NAIF lists each folder's MD5 sums in one file. */
async function listedMd5(kernelUrl: URL, fileName: string, download: Download): Promise<string | undefined> {
  const transfer = new Transfer(new URL('aa_checksums.txt', kernelUrl), download);
  const response = await transfer.open();
  const chunks: Uint8Array[] = [];
  if (response) for await (const chunk of transfer.chunks(response, MAX_LIST_BYTES)) chunks.push(chunk);
  const lines = Buffer.concat(chunks).toString('latin1').split('\n');
  const line = lines.find((each) => each.split(/[\s*()]+/).includes(fileName));
  return /\b[\da-f]{32}\b/i.exec(line ?? '')?.[0].toLowerCase();
}

function folderUrl(from: string): URL {
  const url = URL.canParse(from) ? new URL(from.replace(/\/?$/, '/')) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new InputError(
    '--from',
    'this is not a plain web address',
    'give one that starts with https://, with no password',
  );
}

/** `hasChecksum` tells whether the server listed one to hold the file to. */
export async function downloadKernel(
  folder: string,
  name: string,
  download: Download,
): Promise<{ kernel: Ephemeris; hasChecksum: boolean }> {
  checkName(name);
  const base = folderUrl(download.from);
  const stem = name.toLowerCase();
  const stems = /\d$/.test(stem) && WITH_SHORT_FORM.includes(ephemerisNumber(stem) ?? 0) ? [`${stem}s`, stem] : [stem];
  for (const each of stems) freePath(folder, `${each}.bsp`);
  for (const place of SUBFOLDERS.flatMap((subfolder) => stems.map((each) => `${subfolder}${each}.bsp`))) {
    const transfer = new Transfer(new URL(place, base), download);
    const response = await transfer.open();
    if (!response) continue;
    const totalBytes = Number(response.headers.get('content-length')) || undefined;
    const [fileName, hash] = [basename(place), createHash('md5')];
    const counted = async function* (): AsyncGenerator<Uint8Array> {
      let bytes = 0;
      for await (const chunk of transfer.chunks(response, MAX_BYTES)) {
        hash.update(chunk);
        download.onProgress?.((bytes += chunk.length), totalBytes);
        yield chunk;
      }
    };
    let md5: string | undefined;
    const kernel = await install(join(folder, fileName), transfer.url.href, async (draft) => {
      // Not a write stream, which may open the draft only after a failure has removed it.
      await writeFile(draft, counted());
      md5 = await listedMd5(transfer.url, fileName, download);
      if (md5 && md5 !== hash.digest('hex')) throw transfer.failure('its MD5 sum is not the one that the server lists');
    });
    return { kernel, hasChecksum: md5 !== undefined };
  }
  const cure = 'check the name, or find the file elsewhere and run xnav kernels add FILE';
  throw new InputError(`kernel ${name.toUpperCase()}`, `${base.href} does not have it`, cure);
}
