import { type Child, childrenOf } from './children.js';
import { isCompound, repr, typeName } from './describe.js';
import type { Graph, Place } from './graph.js';

const MOST_MATCHES = 10_000;
/** In milliseconds: how long to work before letting other calls through. */
const SLICE = 30;
const SEARCHED_TEXT = 1000;

/** The places whose key, value or type has the text, in the tree's order. It gives up once `isWanted` says no. */
export async function search(
  graph: Graph,
  text: string,
  isWanted: () => boolean,
): Promise<{ matches: Place[]; isPartial: boolean } | undefined> {
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i');
  const hasText = (value: unknown): boolean =>
    pattern.test(typeof value === 'string' ? value : repr(value, SEARCHED_TEXT));
  const isMatch = ({ by, key, value }: Child): boolean =>
    (by !== 'position' && hasText(key)) || (!isCompound(value) && hasText(value)) || isOfType(value);
  // A part of a name as short as `int` or `list` would match everything, so those have to be typed in full.
  const isOfType = (value: unknown): boolean => {
    const type = typeName(value);
    return /^[a-z]+$/.test(type) ? type === text : pattern.test(type);
  };

  const matches = isMatch({ by: 'position', key: 0, value: graph.root.value }) ? [graph.root] : [];
  let deadline = performance.now() + SLICE;
  let parent: Place | undefined = graph.root;
  let children = childrenOf(parent.value);
  for (let index = 0, steps = 0; parent && matches.length < MOST_MATCHES; ) {
    if (++steps % 32 === 0 && performance.now() > deadline) {
      await new Promise((resolve) => setTimeout(resolve));
      if (!isWanted()) return undefined;
      deadline = performance.now() + SLICE;
    }
    if (index < children.length) {
      const child = children.at(index);
      const place = graph.childAt(parent, index++, child.value);
      if (isMatch(child)) matches.push(place);
      if (graph.homeOf(child.value) !== place) continue;
      [parent, index] = [place, 0];
    } else [parent, index] = [parent.parent, parent.index + 1];
    children = childrenOf(parent?.value);
  }
  return { matches, isPartial: parent !== undefined || !graph.isComplete };
}
