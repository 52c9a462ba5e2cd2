import { counted } from '../../src/inspect/text.js';
import type { Opened, TreeState } from '../protocol.js';
import { DetailPane } from './detail.js';
import { showDisassembly } from './disassembly.js';
import { html, icon } from './dom.js';
import { Remote } from './remote.js';
import { searchBox } from './search.js';
import { tabs } from './tabs.js';
import { Tree } from './tree.js';
import { verdictBanner } from './verdict.js';

/** The screen for a file that has been read. */
export function documentScreen(file: File, reader: Remote, opened: Opened, signal: AbortSignal): HTMLElement {
  const { tree, pickleCount, fault } = opened;
  // A worker of their own keeps a long scan or disassembly from holding up the tree.
  const inspector = new Remote(signal);
  const value = valuePanel(reader, tree);
  const opcodes = html('div', { class: 'panel', role: 'tabpanel', 'aria-label': 'Disassembly' });
  const choose = (name: string): void => {
    value.hidden = name !== 'Value';
    opcodes.hidden = !value.hidden;
    if (!opcodes.hidden && !opcodes.hasChildNodes()) showDisassembly(opcodes, inspector, file);
  };
  const tabList = tabs({ class: 'tabs', 'aria-label': 'Show' }, ['Value', 'Disassembly'], 'Value', choose);
  const notice = fault && failure(`Only ${counted(pickleCount, 'pickle')} of this file could be read`, fault);
  return html('div', 'document', verdictBanner(inspector, file), notice, tabList, value, opcodes);
}

/** The screen for a file that could not be read: why, and the opcodes as far as they go. */
export function failureScreen(file: File, message: string, signal: AbortSignal): HTMLElement {
  const inspector = new Remote(signal);
  const banner = verdictBanner(inspector, file);
  const opcodes = html('div', 'panel');
  showDisassembly(opcodes, inspector, file);
  return html('div', 'document', banner, failure('This file could not be read', message), opcodes);
}

export function failure(title: string, message: string): HTMLElement {
  const text = html('div', {}, html('h2', {}, title), html('p', {}, message));
  return html('div', { class: 'failure', role: 'alert' }, icon('warning'), text);
}

function valuePanel(reader: Remote, start: TreeState): HTMLElement {
  const detail = new DetailPane(reader, (row) => tree.move(() => reader.call('revealTableRow', row)));
  const tree: Tree = new Tree(reader, detail.refresh);
  tree.move(async () => start);
  return html(
    'div',
    { class: 'panel split', role: 'tabpanel', 'aria-label': 'Value' },
    html('div', 'outline', searchBox(reader, tree), tree.element),
    detail.element,
  );
}
