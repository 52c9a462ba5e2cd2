// The worker: it answers the page's calls. Each worker has one file in its life.
import type { Call, Opened, Remedy, Reply } from '../protocol.js';
import { reasonOf } from '../words.js';
import { type Extraction, extract } from './extraction.js';
import { disassemble, listingLines } from './listing.js';
import { load } from './load.js';
import { Reading } from './reading.js';
import { sample } from './sample.js';
import { verdictOn } from './verdict.js';

let reading: Reading;
let extraction: Promise<Extraction> | undefined;

const functions = {
  open,
  sample,
  scan: async (file: Blob) => verdictOn(await extractOnce(file)),
  disassemble: async (file: Blob) => disassemble(await extractOnce(file)),
  listingLines,
};

export type Methods = typeof functions & Pick<Reading, keyof Reading>;

async function open(file: File, options: Remedy['options']): Promise<Opened> {
  const onProgress = (done: number, total: number): void => reply({ progress: done / total });
  const loaded = await load(file, { ...options, onProgress });
  reading = new Reading(loaded);
  return { tree: reading.select(0), pickleCount: loaded.members.length, fault: loaded.fault };
}

function extractOnce(file: Blob): Promise<Extraction> {
  extraction ??= extract(file);
  return extraction;
}

function reply(message: Reply): void {
  postMessage(message);
}

addEventListener('message', async ({ data: { id, method, args } }: MessageEvent<Call>) => {
  try {
    const owner = method in functions ? functions : reading;
    reply({ id, result: await Reflect.get(owner, method).apply(owner, args) });
  } catch (error) {
    reply({ id, error: reasonOf(error) });
  }
});
