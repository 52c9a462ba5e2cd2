/** The newest protocol that can be read and written. */
export const HIGHEST_PROTOCOL = 5;
/** The protocol written when none is asked for. */
export const DEFAULT_PROTOCOL = 5;

/** Every opcode, by the protocol that brought it. The build inlines the members, so a `switch` is a jump table. */
export enum Op {
  // Protocol 0
  MARK = 0x28,
  STOP = 0x2e,
  POP = 0x30,
  DUP = 0x32,
  FLOAT = 0x46,
  INT = 0x49,
  LONG = 0x4c,
  NONE = 0x4e,
  PERSID = 0x50,
  REDUCE = 0x52,
  STRING = 0x53,
  UNICODE = 0x56,
  APPEND = 0x61,
  BUILD = 0x62,
  GLOBAL = 0x63,
  DICT = 0x64,
  GET = 0x67,
  INST = 0x69,
  LIST = 0x6c,
  PUT = 0x70,
  SETITEM = 0x73,
  TUPLE = 0x74,
  // Protocol 1
  EMPTY_TUPLE = 0x29,
  POP_MARK = 0x31,
  BINFLOAT = 0x47,
  BININT = 0x4a,
  BININT1 = 0x4b,
  BININT2 = 0x4d,
  BINPERSID = 0x51,
  BINSTRING = 0x54,
  SHORT_BINSTRING = 0x55,
  BINUNICODE = 0x58,
  EMPTY_LIST = 0x5d,
  APPENDS = 0x65,
  BINGET = 0x68,
  LONG_BINGET = 0x6a,
  OBJ = 0x6f,
  BINPUT = 0x71,
  LONG_BINPUT = 0x72,
  SETITEMS = 0x75,
  EMPTY_DICT = 0x7d,
  // Protocol 2
  PROTO = 0x80,
  NEWOBJ = 0x81,
  EXT1 = 0x82,
  EXT2 = 0x83,
  EXT4 = 0x84,
  TUPLE1 = 0x85,
  TUPLE2 = 0x86,
  TUPLE3 = 0x87,
  NEWTRUE = 0x88,
  NEWFALSE = 0x89,
  LONG1 = 0x8a,
  LONG4 = 0x8b,
  // Protocol 3
  BINBYTES = 0x42,
  SHORT_BINBYTES = 0x43,
  // Protocol 4
  SHORT_BINUNICODE = 0x8c,
  BINUNICODE8 = 0x8d,
  BINBYTES8 = 0x8e,
  EMPTY_SET = 0x8f,
  ADDITEMS = 0x90,
  FROZENSET = 0x91,
  NEWOBJ_EX = 0x92,
  STACK_GLOBAL = 0x93,
  MEMOIZE = 0x94,
  FRAME = 0x95,
  // Protocol 5
  BYTEARRAY8 = 0x96,
  NEXT_BUFFER = 0x97,
  READONLY_BUFFER = 0x98,
}

/** How an opcode's argument is laid out: `size` bytes, a payload after a count of `size` bytes, or `size` lines. */
export interface Layout {
  readonly kind: 'fixed' | 'counted' | 'lines';
  readonly size: number;
}

const NO_ARGUMENT: Layout = { kind: 'fixed', size: 0 };

const LAYOUTS: readonly (Layout | undefined)[] = /* @__PURE__ */ (() => {
  const layouts = Array.from({ length: 256 }, (_, code) => (code in Op ? NO_ARGUMENT : undefined));
  const lay = (kind: Layout['kind'], size: number, ...ops: Op[]): void => {
    for (const op of ops) layouts[op] = { kind, size };
  };
  lay('fixed', 1, Op.BININT1, Op.BINGET, Op.BINPUT, Op.PROTO, Op.EXT1);
  lay('fixed', 2, Op.BININT2, Op.EXT2);
  lay('fixed', 4, Op.BININT, Op.LONG_BINGET, Op.LONG_BINPUT, Op.EXT4);
  lay('fixed', 8, Op.BINFLOAT, Op.FRAME);
  lay('counted', 1, Op.SHORT_BINSTRING, Op.SHORT_BINBYTES, Op.SHORT_BINUNICODE, Op.LONG1);
  lay('counted', 4, Op.BINSTRING, Op.BINBYTES, Op.BINUNICODE, Op.LONG4);
  lay('counted', 8, Op.BINUNICODE8, Op.BINBYTES8, Op.BYTEARRAY8);
  lay('lines', 1, Op.FLOAT, Op.INT, Op.LONG, Op.PERSID, Op.STRING, Op.UNICODE, Op.GET, Op.PUT);
  lay('lines', 2, Op.GLOBAL, Op.INST);
  return layouts;
})();

/** The layout of an opcode's argument, or `undefined` for a byte that is no opcode. */
export function layoutOf(code: number): Layout | undefined {
  return LAYOUTS[code];
}

/** What marks a pushed and popped string as a hint about the JavaScript type of the value beneath it. */
export const HINT_PREFIX = 'js:';
