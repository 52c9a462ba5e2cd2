// Real Chromium, and the steps that the viewer's tests share.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { after, before } from 'node:test';
import { chromium } from 'playwright-core';
import { startViewer } from '../../support/viewer.js';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export function launchChromium() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  assert.ok(executablePath, 'these tests need chromium on the PATH');
  return chromium.launch({ executablePath, args: FLAGS });
}

/**
 * Starts the viewer and a browser for a file's tests. The function that it returns gives a test a page, and fails the
 * test if the page has an error, breaks its policy or makes a request to another origin.
 */
export function useViewer() {
  let browser;
  let viewer;
  before(async () => {
    browser = await launchChromium();
    viewer = await startViewer();
  });
  after(() => Promise.all([browser?.close(), viewer?.stop()]));

  return async (t, { address = viewer.address, ...options } = {}) => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
    page.on('request', (request) => {
      const { origin, protocol } = new URL(request.url());
      if (protocol !== 'data:' && origin !== new URL(address).origin) faults.push(request.url());
    });
    t.after(async () => {
      await page.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(address);
    return page;
  };
}

export async function pick(page, bytes, name = 'test.pkl') {
  await page.setInputFiles('#picker', { name, mimeType: 'application/octet-stream', buffer: Buffer.from(bytes) });
}

/** The row of the tree that has this label. */
export function row(page, label) {
  return page.getByRole('treeitem').filter({ has: page.locator('.label').getByText(label, { exact: true }) });
}

/** Waits until what `read` gives equals, or as text matches, what is expected. */
export async function eventually(read, expected) {
  for (const deadline = Date.now() + 60_000; ; ) {
    const actual = await read();
    try {
      return expected instanceof RegExp ? assert.match(String(actual), expected) : assert.deepEqual(actual, expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}

export function expectText(page, selector, expected) {
  return eventually(() => page.locator(selector).allTextContents(), expected);
}

/** Waits for the first elements that a selector finds, each as the texts of its children. */
export function expectRows(page, selector, expected) {
  const textsOf = (elements) => elements.map(({ children }) => [...children].map((child) => child.textContent));
  return eventually(
    async () => (await page.locator(selector).evaluateAll(textsOf)).slice(0, expected.length),
    expected,
  );
}

export function expectFacts(page, expected) {
  return expectRows(page, '.facts > div', Object.entries(expected));
}

/** Downloads the selected value. */
export async function download(page, format) {
  const [file] = await Promise.all([page.waitForEvent('download'), chooseFormat(page, format)]);
  const bytes = Buffer.concat(await (await file.createReadStream()).toArray());
  return { name: file.suggestedFilename(), bytes, text: bytes.toString() };
}

export async function chooseFormat(page, format) {
  await page.locator('.menu summary').click();
  await page.getByRole('button', { name: `Download as ${format}`, exact: true }).click();
}
