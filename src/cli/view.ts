// `picklekit view`: serves the viewer on loopback, and one file to the page whose address it prints.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { open, readFile, stat } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../wire/errors.js';
import { readInput } from './support/input.js';
import { writeLines } from './support/terminal.js';

/** The build puts this module in dist/chunks/, and the viewer in dist/viewer/. */
const VIEWER = new URL('../viewer/', import.meta.url);
const ASSETS = new Map([
  ['/', ['index.html', 'text/html; charset=utf-8']],
  ['/page.js', ['page.js', 'text/javascript; charset=utf-8']],
  ['/worker.js', ['worker.js', 'text/javascript; charset=utf-8']],
  ['/style.css', ['style.css', 'text/css; charset=utf-8']],
  ['/icon.svg', ['icon.svg', 'image/svg+xml']],
]);
const POLICY = `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';
connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`;
const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': POLICY.replace('\n', ' '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

/** The file to hand over, and the secret that the page shows for it. */
interface Offer {
  path: string;
  /** What can be read only once, as a pipe can, is kept. A file is read anew for each reload. */
  bytes: Uint8Array | undefined;
  token: string;
}

export function define(program: Command): void {
  program
    .command('view')
    .description('look at a file in the browser')
    .argument('[file]', 'the file to open, or - for standard input; with none, the page asks for one')
    .option('-p, --port <number>', 'the port to serve on (default: any free one)', parsePort)
    .action(view);
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('It takes a number up to 65535.');
  return Number(text);
}

async function view(path: string | undefined, { port = 0 }: { port?: number }): Promise<void> {
  const offer = path === undefined ? undefined : await offerOf(path);
  const server = createServer((request, response) => {
    answer(request, response, offer).catch((error) => {
      if (response.headersSent) response.destroy();
      else refuse(response, 500, messageOf(error));
    });
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error) => {
    throw error.code === 'EADDRINUSE'
      ? new Error(`port ${port} is in use; choose another, or leave out --port`)
      : error;
  });
  // A browser sends a fragment to no server, and so to no log.
  const fragment = offer ? `#token=${offer.token}` : '';
  await writeLines([`http://127.0.0.1:${(server.address() as AddressInfo).port}/${fragment}`]);
  if (process.stderr.isTTY) process.stderr.write('Open this address in a browser. Ctrl+C stops the server.\n');
}

async function offerOf(path: string): Promise<Offer> {
  const token = randomBytes(18).toString('base64url');
  const status = path === '-' ? undefined : await stat(path);
  if (status?.isDirectory()) throw new Error(`${path} is a directory`);
  if (!status?.isFile()) return { path, bytes: await readInput(path), token };
  await (await open(path)).close();
  return { path, bytes: undefined, token };
}

async function answer(request: IncomingMessage, response: ServerResponse, offer: Offer | undefined): Promise<void> {
  for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
  // Another site can point a name of its own at this address, but the browser then sends that name.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? ''))
    return refuse(response, 403, 'Unknown host.');
  if (request.method !== 'GET') return refuse(response.setHeader('Allow', 'GET'), 405, 'Only GET is served.');
  const [route] = (request.url ?? '').split('?');
  if (route === '/file') {
    if (offer && isOurPage(request, offer.token)) return send(response, offer);
    return refuse(response, 403, 'This is not the address that picklekit view printed. Each run has a new one.');
  }
  const [name, type] = ASSETS.get(route) ?? [];
  if (!name) return refuse(response, 404, 'Not found.');
  const content = await readFile(new URL(name, VIEWER));
  response.writeHead(200, { 'Content-Type': type }).end(content);
}

function isOurPage({ headers }: IncomingMessage, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  const { authorization = '', 'sec-fetch-site': site = 'same-origin' } = headers;
  return site === 'same-origin' && timingSafeEqual(digest(authorization), digest(`Bearer ${token}`));
}

async function send(response: ServerResponse, { path, bytes }: Offer): Promise<void> {
  const start = (size: number): ServerResponse =>
    response.writeHead(200, {
      'Content-Type': 'application/octet-stream',
      'Content-Length': size,
      'File-Name': encodeURIComponent(path === '-' ? 'stdin' : basename(path).toWellFormed()),
    });
  if (bytes) return void start(bytes.length).end(bytes);
  const file = await open(path);
  try {
    const { size } = await file.stat();
    await pipeline(size > 0 ? file.createReadStream({ end: size - 1, highWaterMark: 2 ** 20 }) : [], start(size));
  } finally {
    await file.close();
  }
}

function refuse(response: ServerResponse, status: number, message: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(message);
}
