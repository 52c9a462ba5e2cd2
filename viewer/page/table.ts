import type { Cell, TableFigure } from '../protocol.js';
import { button, html } from './dom.js';
import { Scroller } from './scroller.js';

/** A scrolling table whose titles and first column stay in sight. */
export function table(
  { headings, rowCount, hasLinks }: TableFigure,
  fetchRows: (start: number, count: number) => Promise<Cell[][]>,
  onFollow: (row: number) => void,
): HTMLElement {
  const titles = headings.map(({ title, note, layout }) =>
    html('div', { role: 'columnheader', class: layout, title }, html('b', {}, title), note && html('small', {}, note)),
  );

  function renderRow(cells: Cell[], row: number): HTMLElement {
    const elements = cells.map(({ text, tone = '' }, i) =>
      html(
        'div',
        {
          role: i === 0 ? 'rowheader' : 'cell',
          class: `${headings[i].layout} ${tone}`,
          title: text.length > headings[i].width ? text : undefined,
        },
        i === 0 && hasLinks ? button({ class: 'link', tabindex: -1 }, () => onFollow(row), text) : text,
      ),
    );
    return html('div', { role: 'row', 'aria-rowindex': row + 2 }, ...elements);
  }

  const scroller = new Scroller(
    { class: 'table', role: 'table', 'aria-label': 'Values', 'aria-rowcount': rowCount + 1 },
    async (start, count) => (await fetchRows(start, count)).map((cells, i) => renderRow(cells, start + i)),
    html('div', { role: 'row', class: 'titles', 'aria-rowindex': 1 }, ...titles),
  );
  const tracks = headings.map(({ width, layout }) => {
    const least = `calc(${width}ch + 26px)`;
    return layout === 'wide' ? `minmax(${least}, 1fr)` : least;
  });
  scroller.element.style.setProperty('--columns', tracks.join(' '));
  scroller.setCount(rowCount);
  return scroller.element;
}
