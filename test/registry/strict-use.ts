// Compiled by types.test.js, and never run.
import { picklable, register } from 'picklekit';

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
