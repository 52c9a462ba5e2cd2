// One class through three versions and a rename. Each registry stands for one release of the program.
import { dumps, loads, Registry } from 'picklekit';

const first = new Registry();
class User {
  owner = 'Ada';
  cents = 1250;
}
first.register(User, 'bank.User');

const second = new Registry();
class UserWithCurrency {
  owner = 'Grace';
  cents = 900;
  currency = 'USD';
}
second.register(UserWithCurrency, 'bank.User', { version: 2 });

const third = new Registry();
class Account {
  describe() {
    return `${this.owner} has ${this.amount} ${this.currency} and ${this.tags.length} tags`;
  }
}
third.register(Account, 'bank.Account', {
  aliases: ['bank.User'],
  version: 3,
  migrations: [
    { from: null, to: 2, up: (state) => ({ ...state, currency: 'EUR' }) },
    { from: 2, to: 3, up: ({ cents, ...state }) => ({ ...state, amount: cents / 100 }) },
  ],
  defaults: () => ({ tags: [] }),
  fields: ['owner', 'amount', 'currency', 'tags'],
});

for (const saved of [dumps(new User(), { registry: first }), dumps(new UserWithCurrency(), { registry: second })]) {
  console.log(loads(saved, { registry: third }).describe());
}
