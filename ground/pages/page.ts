import { htmlDocument, pageJson } from './document.js';
import type { Page } from './spec.js';

export type * from './spec.js';

/** Lets the page run what it carries, and fetch nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:";

/** One HTML file that needs no network and no other file. */
export function renderPage(page: Page): string {
  return htmlDocument({
    title: page.title,
    entry: 'ground/pages/browser/main.js',
    head: `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    body: `<script type="application/json" id="page">${pageJson(page)}</script>`,
  });
}
