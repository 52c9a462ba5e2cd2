// Compiled under `strict` by types.test.js, and never run.
import { directory } from 'picklekit/node';
import { Store } from 'picklekit/store';
import { z } from 'zod';

const users = new Store(directory('users'), { schema: z.object({ name: z.string() }), ttl: 1000 });
(await users.get('7'))?.name satisfies string | undefined;
(await users.getOrSet('7', () => ({ name: 'Ada' }))).name satisfies string;
// @ts-expect-error The schema has no such field.
(await users.get('7'))?.nmae;
// @ts-expect-error A computed value has the schema's type.
await users.getOrSet('7', () => ({ name: 7 }));

declare const received: unknown;
await users.set('7', received);
users satisfies Store;

const lengths = new Store(directory('lengths'), { schema: z.string().transform((text) => text.length) });
await lengths.set('a', 'text');
(await lengths.get('a')) satisfies number | undefined;
