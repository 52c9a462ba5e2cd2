import { test } from 'node:test';
import { blocksOf, PAGES, runBlocks } from '../support/docs.js';
import { startRedis } from './redis-server.js';

for (const page of PAGES.filter((name) => blocksOf(name, 'js interop').length > 0)) {
  test(`the examples of ${page} that need Python or Redis run`, async (t) => {
    const server = await startRedis();
    t.after(server.stop);
    await runBlocks(blocksOf(page, 'js', 'js interop'), { REDIS_URL: server.url });
  });
}
