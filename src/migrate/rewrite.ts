import type { Limits } from '../limits/limits.js';
import { Cursor, isExhausted } from '../opcodes/cursor.js';
import { Pickler } from '../pickle.js';
import type { LoadOptions } from '../read/options.js';
import { PyDict } from '../values/dict.js';
import { concatBytes } from '../wire/bytes.js';
import { Op } from '../wire/opcodes.js';
import { Carrier } from './carrier.js';
import type { Classes } from './classes.js';
import { Moves } from './moves.js';
import { type ExactReading, type NaturalReading, Readings } from './readings.js';
import { Run } from './run.js';

/** What migrating has made of some pickles. */
export interface Outcome {
  readonly chunks: Uint8Array[];
  /** How many objects of each class were of an old version. */
  readonly upgraded: Map<string, number>;
  /** The classes that went by an alias. */
  readonly renamed: Set<string>;
  /** The values that have moved and whose type could not be told. */
  readonly doubts: string[];
}

/** The opcodes of protocol 0. */
const TEXT_OPCODES = '(.02FILNPRSVabcdgilpst';

/**
 * Migrations must see natural values, and the file must keep exact ones. So a pickle is read both ways, the migrations
 * run on the natural reading, and what they change is carried over to the exact one.
 */
export class Rewriter {
  readonly #classes: Classes;
  readonly #limits: Limits | undefined;
  readonly #readings: Readings;

  constructor(classes: Classes, options: LoadOptions) {
    this.#classes = classes;
    this.#limits = options.limits;
    this.#readings = new Readings(classes, options);
  }

  /** Takes pickles laid end to end. One that needs no change keeps its bytes. */
  rewrite(bytes: Uint8Array): Outcome {
    const outcome: Outcome = { chunks: [], upgraded: new Map(), renamed: new Set(), doubts: [] };
    let start = 0;
    do {
      const natural = this.#readings.naturally(bytes.subarray(start));
      const old = bytes.subarray(start, start + natural.size);
      const pickle = tally(natural, outcome) ? this.#migrate(old, natural, outcome) : old;
      // Nothing is written that the classes would refuse.
      this.#readings.load(pickle);
      outcome.chunks.push(pickle);
      start += natural.size;
    } while (!isExhausted(bytes, start));
    outcome.chunks.push(bytes.subarray(start));
    return outcome;
  }

  #migrate(pickle: Uint8Array, natural: NaturalReading, outcome: Outcome): Uint8Array {
    const protocol = protocolOf(pickle);
    const exact = this.#readings.exactly(pickle);
    const run = new Run(natural, { exact, protocol, classes: this.#classes, limits: this.#limits });
    run.migrate();
    const moves = new Moves(run);
    const carrier = new Carrier(run, moves);
    const doubts = moves.findDoubts();
    for (const doubt of doubts) outcome.doubts.push(doubt);
    // The first carrier gave out types before it was known which are in doubt.
    (doubts.length > 0 ? new Carrier(run, moves) : carrier).apply();
    return this.#write(exact, protocol);
  }

  #write({ values, maps }: ExactReading, protocol: number): Uint8Array {
    // This hook is shown every value. A dict that is a Map only to keep its order must not be marked as JavaScript's.
    const persistentId = (value: unknown): undefined => {
      if (value instanceof Map && value.constructor === Map && !maps.has(value)) {
        Object.setPrototypeOf(value, PyDict.prototype);
      }
    };
    const chunks: Uint8Array[] = [];
    const options = { protocol, persistentId, registry: this.#classes.registries };
    const pickler = new Pickler({ write: (chunk) => chunks.push(chunk) }, options);
    for (const value of values) pickler.dump(value);
    return concatBytes(chunks);
  }
}

/** Adds what is old in a pickle to the outcome, and says whether there is any. */
function tally({ saved, renamed }: NaturalReading, outcome: Outcome): boolean {
  const old = [...saved.values()].filter(({ of, state }) => of.versions?.isOld(state));
  for (const name of old.map(({ of }) => String(of.name))) {
    outcome.upgraded.set(name, (outcome.upgraded.get(name) ?? 0) + 1);
  }
  for (const name of renamed) outcome.renamed.add(name);
  return old.length + renamed.size > 0;
}

/** Protocols 0 and 1 are not declared, and show only in the opcodes. */
function protocolOf(pickle: Uint8Array): number {
  if (pickle[0] === Op.PROTO) return pickle[1];
  const cursor = new Cursor(pickle);
  while (cursor.advance() !== Op.STOP) if (!TEXT_OPCODES.includes(String.fromCharCode(cursor.op))) return 1;
  return 0;
}
