// The page: which screen is up, and the ways in which a file arrives.
import { escapeText, formatSize } from '../../src/inspect/text.js';
import type { Remedy } from '../protocol.js';
import { reasonOf } from '../words.js';
import { documentScreen, failure, failureScreen, type Visit } from './document.js';
import { button, html, show } from './dom.js';
import { Remote } from './remote.js';
import { fetchServed, servedToken } from './served.js';

const byId = <E extends HTMLElement>(id: string): E => document.getElementById(id) as E;
const screen = byId('screen');
const picker = byId<HTMLInputElement>('picker');
const TITLE = document.title;

/** Aborting it ends the workers of the file that is open. */
let current = new AbortController();

function closeFile(): AbortSignal {
  current.abort();
  current = new AbortController();
  document.title = TITLE;
  show(byId('file'));
  return current.signal;
}

function welcome(notice?: HTMLElement): void {
  closeFile();
  show(screen, notice, byId<HTMLTemplateElement>('welcome').content.cloneNode(true));
  screen.querySelector('[data-action=pick]')?.addEventListener('click', () => picker.click());
  screen
    .querySelector('[data-action=sample]')
    ?.addEventListener('click', () => open((reader) => reader.call('sample')));
  screen.querySelector('form')?.addEventListener('submit', (event) => {
    event.preventDefault();
    const { value } = byId<HTMLTextAreaElement>('pasted');
    open(() => new File([value], 'pasted'));
  });
}

async function open(
  getFile: (reader: Remote, signal: AbortSignal) => File | Promise<File>,
  options: Remedy['options'] = {},
): Promise<void> {
  const signal = closeFile();
  const reader = new Remote(signal);
  const progress = html('progress', { 'aria-label': 'Progress' });
  const cancel = button({}, () => welcome(), 'Cancel');
  show(screen, html('section', 'centred loading', html('h2', {}, 'Reading…'), progress, cancel));
  cancel.focus();
  // What comes after the last byte takes a time that nobody knows.
  reader.onProgress = (share) =>
    share < 1 ? progress.setAttribute('value', String(share)) : progress.removeAttribute('value');

  let visit: Visit | undefined;
  try {
    const file = await getFile(reader, signal);
    visit = { file, signal, reopen: (remedy) => open(() => file, { ...options, ...remedy.options }) };
    const name = escapeText(file.name);
    document.title = `${name} – ${TITLE}`;
    show(byId('file'), html('b', { title: name }, name), html('span', 'muted', formatSize(file.size)));
    show(screen, documentScreen(visit, reader, await reader.call('open', file, options)));
    screen.querySelector<HTMLElement>('[role=tree]')?.focus();
  } catch (error) {
    if (signal.aborted) return;
    const fault = { reason: reasonOf(error) };
    if (visit) show(screen, failureScreen(visit, fault));
    else welcome(failure('The file did not arrive', fault));
  }
}

function openFirst(files: FileList | null | undefined): void {
  const file = files?.[0];
  if (file) open(() => file);
}

function start(): void {
  const token = servedToken();
  if (token) open((reader, signal) => fetchServed(token, signal, reader.onProgress));
  else welcome();
}

byId('close').addEventListener('click', () => welcome());
byId('open').addEventListener('click', () => picker.click());
picker.addEventListener('change', () => {
  openFirst(picker.files);
  picker.value = '';
});
addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.add('dragging');
});
addEventListener('dragleave', ({ relatedTarget }) => relatedTarget || document.body.classList.remove('dragging'));
addEventListener('drop', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.remove('dragging');
  openFirst(event.dataTransfer.files);
});
addEventListener('keydown', (event) => {
  const search = screen.querySelector<HTMLInputElement>('[type=search]');
  if (event.key !== '/' || !search || event.target === search) return;
  event.preventDefault();
  search.select();
  search.focus();
});
addEventListener('hashchange', start);
start();
