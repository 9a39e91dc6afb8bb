import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { bundledPath } from '../../core/bundled.js';

export interface DocumentParts {
  readonly title: string;
  /** The compiled module that draws the page, from the root of `dist/`. */
  readonly entry: string;
  /** Beyond the common ones, from the package's root. */
  readonly styleSheets?: readonly string[];
  /** Marks the scripts that a Content-Security-Policy lets run. */
  readonly nonce?: string;
  readonly head?: string;
  readonly body?: string;
}

const RELATIVE_IMPORT = /^((?:import|export)\b.*\bfrom )'(\.[^']+)';$/gm;
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M0 13h4l2-11 2 11h2l1-4 1 4h4" fill="none" stroke="#0072b2" stroke-width="2" stroke-linejoin="round"/></svg>`;

function dataUrl(type: string, text: string): string {
  return `data:${type};base64,${Buffer.from(text).toString('base64')}`;
}

function uPlotFile(name: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`uplot/dist/${name}`), 'utf8');
}

/**
 * An import map that carries a module and all that it imports, which does a bundler's job.
 * A data URL has no folder for a relative import to start from, so each is renamed to its path.
 */
function importMap(entry: string): Record<string, string> {
  // Without a name of its own, a module shows in a stack trace as its whole data URL.
  const carried = (name: string, source: string): [string, string] => [
    name,
    dataUrl('text/javascript', `${source}\n//# sourceURL=${name}`),
  ];
  const imports = [carried('uplot', `${uPlotFile('uPlot.iife.min.js')}\nexport default uPlot;`)];
  const paths = new Set([entry]);
  for (const path of paths) {
    const source = readFileSync(bundledPath('dist', path), 'utf8').replace(RELATIVE_IMPORT, (_, start, relative) => {
      const imported = posix.join(posix.dirname(path), relative);
      paths.add(imported);
      return `${start}'${imported}';`;
    });
    imports.push(carried(path, source));
  }
  return Object.fromEntries(imports);
}

/** JSON that is safe inside a script element. NaN becomes null, and numbers keep more digits than a plot can show. */
export function pageJson(data: unknown): string {
  const simplify = (_key: string, value: unknown): unknown => {
    if (typeof value === 'number') return Number.isInteger(value) ? value : Number(value.toPrecision(9));
    return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  };
  return JSON.stringify(data, simplify).replaceAll('<', '\\u003c');
}

/** A whole HTML document, with its scripts and styles inside it. */
export function htmlDocument({ title, entry, styleSheets = [], nonce, head = '', body = '' }: DocumentParts): string {
  const styles = ['ground/pages/page.css', ...styleSheets].map((path) => readFileSync(bundledPath(path), 'utf8'));
  const allowed = nonce ? ` nonce="${nonce}"` : '';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head}
<title>${title.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)}</title>
<link rel="icon" href="${dataUrl('image/svg+xml', ICON)}">
<style>${uPlotFile('uPlot.min.css')}\n${styles.join('\n')}</style>
<script type="importmap"${allowed}>${JSON.stringify({ imports: importMap(entry) })}</script>
<script type="module"${allowed}>import '${entry}';</script>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
${body}
</body>
</html>
`;
}
