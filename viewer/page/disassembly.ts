import { reasonOf } from '../words.js';
import { html, show } from './dom.js';
import type { Remote } from './remote.js';
import { Scroller } from './scroller.js';

/** The offset and code of an opcode, its name, and its argument. */
const OPCODE_LINE = /^( *\d+: (?:(?:\S|\\x\w\w) )? *)([A-Z][A-Z\d_]+)(.*)$/;

/** Fills a panel with the opcodes of every pickle in the file. */
export async function showDisassembly(panel: HTMLElement, inspector: Remote, file: Blob): Promise<void> {
  show(panel, html('p', 'centred muted', 'Disassembling…'));
  try {
    const { lineCount, start } = await inspector.call('disassemble', file);
    if (lineCount === 0) return show(panel, html('p', 'centred muted', 'There are no opcodes to show.'));
    const scroller = new Scroller({ class: 'listing', role: 'group', 'aria-label': 'Opcodes' }, async (first, count) =>
      (await inspector.call('listingLines', first, count)).map(renderLine),
    );
    show(panel, scroller.element);
    scroller.setCount(lineCount);
    scroller.scrollTo(start);
  } catch (error) {
    show(panel, html('p', 'centred problem', reasonOf(error)));
  }
}

function renderLine(line: string): HTMLElement {
  const [, offset, name, argument] = OPCODE_LINE.exec(line) ?? [];
  if (!name) return html('div', line.startsWith('error: ') ? 'damage' : 'remark', line);
  const tone = /^ +(bytearray\()?b?['"]/.test(argument) ? 'string' : /^ +-?\d/.test(argument) ? 'number' : 'muted';
  return html('div', {}, html('span', 'muted', offset), name, html('span', tone, argument));
}
