// A pickle is a graph. The tree shows each object at one place, its home, and a link to there everywhere else.
import { type Child, childrenOf } from './children.js';
import { isCompound, plainText, repr } from './describe.js';

/** Bounds on the memory and time of finding the homes. An object beyond them has none, and opens anywhere. */
const MOST_HOMES = 4_000_000;
const MOST_STEPS = 50_000_000;
const LONGEST_PATH = 12;

/** One way to reach a value from the root. */
export interface Place {
  readonly parent: Place | undefined;
  /** Which of the parent's children it is. */
  readonly index: number;
  readonly depth: number;
  readonly value: unknown;
}

export class Graph {
  readonly root: Place;
  /** Whether every object has a home. */
  readonly isComplete: boolean;
  readonly #homes = new Map<unknown, Place>();

  constructor(value: unknown) {
    this.root = { parent: undefined, index: 0, depth: 0, value };
    this.#homes.set(value, this.root);
    this.isComplete = this.#findHomes();
  }

  /** The place of a child. A home is always the same object. */
  childAt(parent: Place, index: number, value = childrenOf(parent.value).at(index).value): Place {
    const home = this.#homes.get(value);
    return home?.parent === parent && home.index === index ? home : { parent, index, depth: parent.depth + 1, value };
  }

  homeOf(value: unknown): Place | undefined {
    return this.#homes.get(value);
  }

  /** Where a place leads, if it is a link. */
  targetOf(place: Place): Place | undefined {
    const home = place.parent && this.#homes.get(place.value);
    return home === place ? undefined : home;
  }

  /** The same child, at its parent's home. A link has no rows beneath it, so only that place can be shown. */
  withoutLinks(place: Place): Place {
    const home = place.parent && this.#homes.get(place.parent.value);
    return home ? this.childAt(home, place.index, place.value) : place;
  }

  /** Breadth first, so that a home is as near the root as can be. The map is its own queue. */
  #findHomes(): boolean {
    let steps = 0;
    for (const parent of this.#homes.values()) {
      const children = childrenOf(parent.value);
      for (let index = 0; index < children.length; index++) {
        if (++steps > MOST_STEPS || this.#homes.size > MOST_HOMES) return false;
        const { value } = children.at(index);
        if (!isCompound(value) || this.#homes.has(value) || isEmptyCollection(value)) continue;
        this.#homes.set(value, { parent, index, depth: parent.depth + 1, value });
      }
    }
    return true;
  }
}

/** A link to one would say less than `()` does. */
function isEmptyCollection(value: unknown): boolean {
  return Array.isArray(value) ? value.length === 0 : (value instanceof Map || value instanceof Set) && value.size === 0;
}

/** How a place is reached from its parent. The root has no such thing. */
export function stepTo({ parent, index }: Place): Child | undefined {
  return parent && childrenOf(parent.value).at(index);
}

export function isInside(place: Place, ancestor: Place): boolean {
  let current = place;
  while (current.parent && current.depth > ancestor.depth) current = current.parent;
  return current === ancestor;
}

/** A Python expression for a place, such as `root['users'][3].name`. A long one loses its start. */
export function pathOf(place: Place): string {
  let path = '';
  let current = place;
  for (let steps = 0; current.parent && steps < LONGEST_PATH; steps++) {
    const { by, key } = stepTo(current) as Child;
    path = (by === 'position' ? `[${key}]` : by === 'key' ? `[${repr(key, 60)}]` : `.${plainText(key, 60)}`) + path;
    current = current.parent;
  }
  return (current.parent ? 'root…' : 'root') + path;
}
