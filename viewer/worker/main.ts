// The worker: it answers the page's calls.
import type { Call, Reply } from '../protocol.js';
import { messageOf } from '../words.js';
import * as listing from './listing.js';
import * as reading from './reading.js';
import { sample } from './sample.js';
import { scan } from './scanning.js';

const methods = { ...reading, ...listing, scan, sample };

export type Methods = typeof methods;

addEventListener('message', async ({ data: { id, method, args } }: MessageEvent<Call>) => {
  try {
    const result = await Reflect.apply(methods[method as keyof Methods], undefined, args);
    postMessage({ id, result } satisfies Reply);
  } catch (error) {
    postMessage({ id, error: messageOf(error) } satisfies Reply);
  }
});
