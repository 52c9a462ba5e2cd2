// Compiled by types.test.js, and never run.
import { dumps, type ErrorCode, PickleError, picklable, register } from 'picklekit';
import { createClient } from 'redis';

interface First {
  cents: number;
}

class Account {
  private constructor(readonly amount: number) {}
}

register(Account, 'bank.Account', {
  version: 3,
  migrations: [
    { from: null, to: 1, up: ([cents]: readonly [number]) => ({ cents }) },
    { from: 1, to: 2, up: (state: First) => ({ amount: state.cents / 100 }) },
    { from: 2, to: 3, up: ({ tags, ...state }) => ({ ...state, labels: tags }) },
    // @ts-expect-error A migration returns the new state.
    { from: 0, to: 1, up: (state) => void state },
  ],
  defaults: (state: First) => ({ isEmpty: state.cents === 0 }),
  // @ts-expect-error A hook gets the class's instance.
  getState: (account) => account.cents,
});

@picklable('geo.Point', { getState: (point) => point.x.toFixed() })
export class Point {
  x = 1;
}

await createClient().set('key', dumps(1));
export const buffer: Buffer = dumps(1);
export let bytes = dumps(1);
bytes = new Uint8Array(2);
// @ts-expect-error A pickle is no text.
export const text: string = dumps(1);

export const code: ErrorCode = 'truncated';
export const isOwn = new PickleError('my-own', 'a problem').code === 'another-of-my-own';
