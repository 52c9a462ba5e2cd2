import type { Verdict } from '../protocol.js';
import { reasonOf } from '../words.js';
import { html, icon, show } from './dom.js';
import type { Remote } from './remote.js';

/** The banner that says what Python would do with the file. It opens to list the names. */
export function verdictBanner(inspector: Remote, file: Blob): HTMLElement {
  const banner = html('section', { class: 'verdict', 'aria-label': 'Verdict', 'aria-live': 'polite' });
  show(banner, html('div', 'line', icon('waiting'), html('b', {}, 'Scanning…')));
  inspector
    .call('scan', file)
    .catch((error): Verdict => {
      return { level: 'doubtful', title: 'Not scanned', explanation: reasonOf(error), lines: [], isPartial: false };
    })
    .then((verdict) => {
      banner.dataset.level = verdict.level;
      show(banner, render(verdict));
    });
  return banner;
}

function render({ level, title, explanation, lines, isPartial }: Verdict): HTMLElement {
  const headline = [
    icon(level === 'passed' ? 'safe' : 'warning'),
    html('b', {}, title),
    html('span', 'explanation', explanation),
  ];
  if (lines.length === 0) return html('div', 'line', ...headline);
  const items = lines.map(({ name, remark, place, level }) =>
    html('li', { 'data-level': level }, html('code', {}, name), html('span', {}, remark), html('span', 'muted', place)),
  );
  return html(
    'details',
    { open: level === 'dangerous' ? '' : undefined },
    html('summary', 'line', ...headline, html('span', 'more', 'Details', icon('down'))),
    html('ul', { tabindex: 0 }, ...items, isPartial && html('li', 'muted', 'There are more.')),
  );
}
