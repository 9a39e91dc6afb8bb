import { expect } from 'chai';
import { chromium } from 'playwright-core';
import { needProgram } from './needs.js';

const QUIET_FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-sync'];

/**
 * Call inside `describe`. Gives a way to open a URL in Chromium, in a fresh profile. A test then fails if its page
 * threw, broke its security policy, opened a dialog or asked any other origin for anything.
 */
export function useBrowser() {
  let browser;
  const contexts = [];
  const problems = [];

  before(async function () {
    browser = await chromium.launch({ executablePath: needProgram(this, 'chromium'), args: QUIET_FLAGS });
  });
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    expect(problems.splice(0)).to.deep.equal([]);
  });
  after(() => browser?.close());

  return async (url, viewport = { width: 1280, height: 900 }) => {
    const context = await browser.newContext({ viewport });
    contexts.push(context);
    const page = await context.newPage();
    page.on('pageerror', (error) => problems.push(error.stack));
    page.on('dialog', (dialog) => problems.push(`dialog: ${dialog.message()}`));
    page.on('console', (line) => /Content.Security.Policy/i.test(line.text()) && problems.push(line.text()));
    page.on('request', (request) => {
      const { protocol, origin } = new URL(request.url());
      if (protocol !== 'data:' && origin !== new URL(url).origin) problems.push(`request: ${request.url()}`);
    });
    await page.goto(url);
    return page;
  };
}

/** The card with this title. */
export function card(page, title) {
  return page.locator('article').filter({ has: page.getByRole('heading', { name: title, exact: true }) });
}

/** The headline figure with this label. */
export function figure(page, label) {
  return page.locator('.figure').filter({ has: page.getByText(label, { exact: true }) });
}

export function scrollsSideways(page) {
  return page.locator('html').evaluate((root) => root.scrollWidth > root.clientWidth);
}
