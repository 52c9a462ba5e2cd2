import { test } from 'node:test';
import { blocksOf, compileExamples, PAGES } from '../support/docs.js';
import { startRedis } from './redis-server.js';

const pages = PAGES.filter((name) => blocksOf(name, 'js interop', 'ts interop').length > 0);
const { run } = compileExamples(pages);

for (const page of pages) {
  test(`the examples of ${page} that need Python or Redis run`, async (t) => {
    const server = await startRedis();
    t.after(server.stop);
    await run(page, ['js', 'js interop', 'ts', 'ts interop'], { REDIS_URL: server.url });
  });
}
