// The viewer's worker, without a browser. It is loaded from the source, since the package does not export it.
import assert from 'node:assert/strict';
import { dumps } from 'picklekit';
import { register } from 'tsx/esm/api';

register();
const { load } = await import('../../viewer/worker/load.ts');
const { Reading } = await import('../../viewer/worker/reading.ts');

/** Opens bytes as a file, and any other value as its pickle. */
export async function open(value, name = 'test.pkl') {
  const file = new File([value instanceof Uint8Array ? value : dumps(value)], name);
  return new Reading(await load(file));
}

export function rowsOf(reading) {
  return reading.treeRows(0, 1000);
}

export function openEveryRow(reading) {
  for (let row = 0; row < reading.select(row).rowCount; row++)
    if (reading.treeRows(row, 1)[0].state === 'closed') reading.activate(row);
}

/** Selects the first row with a label, and gives what the pane says about it. */
export function choose(reading, label) {
  const row = rowsOf(reading).findIndex((candidate) => candidate.label === label);
  assert.ok(row >= 0, `no row is labelled ${label}`);
  reading.select(row);
  const detail = reading.detail();
  return { ...detail, facts: Object.fromEntries(detail.facts), offers: detail.offers.map(({ name }) => name) };
}

/** The titles of a table, and then its first rows. */
export function tableOf(reading, view = 'Table', pages = []) {
  const { headings } = reading.draw(view, pages).figure;
  return [headings.map(({ title }) => title), ...reading.tableRows(0, 20).map((row) => row.map(({ text }) => text))];
}

export async function saved(reading, offer) {
  const { file, notices } = await reading.download(offer);
  const bytes = Buffer.from(await file.arrayBuffer());
  return { name: file.name, bytes, text: String(bytes), notices };
}
