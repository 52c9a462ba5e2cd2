// The disassembly, kept in the worker and handed out by the screenful.
import { dis, genops, type Instruction } from '../../src/entries/tools.js';
import { repr } from '../../src/inspect/repr.js';
import { counted, escapeText, shorten } from '../../src/inspect/text.js';
import type { Listing } from '../protocol.js';
import { reasonOf } from '../words.js';
import type { Extraction } from './extraction.js';

/** A listing is some thirty times the size of its pickle. Past this many bytes in all, pickles are abridged. */
const MOST_BYTES_IN_FULL = 2_000_000;
const OPCODES_AT_EACH_END = 5000;
const LONGEST_LINE = 400;

let lines: string[] = [];

export function disassemble({ members }: Extraction): Listing {
  const pickles = members.filter(({ incidental }) => !incidental);
  let bytesLeft = MOST_BYTES_IN_FULL;
  lines = pickles.flatMap(({ name, bytes }) => {
    const heading = name ? [`== ${name}`] : [];
    if (bytes.length > bytesLeft) return heading.concat(abridged(bytes));
    bytesLeft -= bytes.length;
    return heading.concat(dis(bytes, { all: true }).trimEnd().split('\n'));
  });
  return {
    lineCount: lines.length,
    start: Math.max(
      0,
      lines.findIndex((line) => line.startsWith('error: ')),
    ),
  };
}

export function listingLines(start: number, count: number): string[] {
  return lines.slice(start, start + count).map((line) => escapeText(shorten(line, LONGEST_LINE)));
}

/** The first opcodes, and the last ones before the end or the damage. */
function abridged(bytes: Uint8Array): string[] {
  const first: Instruction[] = [];
  const last: Instruction[] = [];
  const damage: string[] = [];
  let laterCount = 0;
  try {
    for (const instruction of genops(bytes, { all: true })) {
      if (first.length < OPCODES_AT_EACH_END) first.push(instruction);
      else last[laterCount++ % OPCODES_AT_EACH_END] = instruction;
    }
  } catch (error) {
    damage.push(`error: ${reasonOf(error)}`);
  }
  last.sort((a, b) => a.offset - b.offset);
  const gap =
    laterCount > last.length
      ? [`… ${counted(laterCount - last.length, 'opcode')} left out; picklekit dis lists them all`]
      : [];
  const line = ({ offset, name, argument }: Instruction): string =>
    `${String(offset).padStart(String(bytes.length).length)}: ${name.padEnd(10)} ${argument === undefined ? '' : repr(argument, 100)}`;
  return [...first.map(line), ...gap, ...last.map(line), ...damage];
}
