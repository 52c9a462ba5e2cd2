import type { Offer } from '../protocol.js';
import { reasonOf } from '../words.js';
import { button, html, icon, show } from './dom.js';
import type { Remote } from './remote.js';

/** The browser reads the file some time after the click. */
const URL_LIFETIME = 60_000;

/** The menu of formats for the selected value. What comes of a download is told in `status`. */
export function downloadMenu(reader: Remote, offers: Offer[], status: HTMLElement): HTMLElement {
  const opener = html('summary', {}, icon('download'), 'Download');
  const items = offers.map(({ name, note }) =>
    button({ 'aria-label': `Download as ${name}` }, () => download(name), name, html('span', 'muted', note)),
  );
  // The list takes the focus when it is clicked in Safari, where a button does not.
  const menu = html('details', 'menu', opener, html('div', { tabindex: -1 }, ...items));

  function close(): void {
    menu.open = false;
    opener.focus();
  }

  async function download(name: string): Promise<void> {
    close();
    show(status, html('p', 'muted', `Writing ${name}…`));
    try {
      const { file, notices } = await reader.call('download', name);
      const href = URL.createObjectURL(file);
      html('a', { href, download: file.name }).click();
      setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME);
      show(status, ...notices.map((notice) => html('p', 'notice', `${name}: ${notice}`)));
    } catch (error) {
      show(status, html('p', 'problem', `${name} could not be written: ${reasonOf(error)}`));
    }
  }

  menu.addEventListener('keydown', ({ key }) => key === 'Escape' && close());
  menu.addEventListener('focusout', ({ relatedTarget }) => {
    if (!menu.contains(relatedTarget as Node | null)) menu.open = false;
  });
  return menu;
}
