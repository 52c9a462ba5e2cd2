import { counted } from '../../src/inspect/text.js';
import type { Fault, Opened, Remedy, TreeState } from '../protocol.js';
import { DetailPane } from './detail.js';
import { showDisassembly } from './disassembly.js';
import { button, html, icon } from './dom.js';
import { Remote } from './remote.js';
import { searchBox } from './search.js';
import { tabs } from './tabs.js';
import { Tree } from './tree.js';
import { verdictBanner } from './verdict.js';

/** A file that is being looked at. */
export interface Visit {
  file: File;
  /** Aborted when the file is closed. */
  signal: AbortSignal;
  reopen(remedy: Remedy): void;
}

/** The screen for a file that has been read. */
export function documentScreen(visit: Visit, reader: Remote, { tree, pickleCount, fault }: Opened): HTMLElement {
  if (fault && pickleCount === 0) return failureScreen(visit, fault);
  const { file, signal, reopen } = visit;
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
  const notice = fault && failure(`Only ${counted(pickleCount, 'pickle')} of this file could be read`, fault, reopen);
  return html('div', 'document', verdictBanner(inspector, file), notice, tabList, value, opcodes);
}

/** The screen for a file that could not be read: why, and the opcodes as far as they go. */
export function failureScreen({ file, signal, reopen }: Visit, fault: Fault): HTMLElement {
  const inspector = new Remote(signal);
  const banner = verdictBanner(inspector, file);
  const opcodes = html('div', 'panel');
  showDisassembly(opcodes, inspector, file);
  return html('div', 'document', banner, failure('This file could not be read', fault, reopen), opcodes);
}

export function failure(title: string, { reason, remedy }: Fault, reopen?: Visit['reopen']): HTMLElement {
  const retry = remedy && button({}, () => reopen?.(remedy), remedy.label);
  const text = html('div', {}, html('h2', {}, title), html('p', {}, reason), retry);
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
