// How the allowlist says what a name may do. Whatever a rule does not grant is a misuse.
import type { Judge } from './judge.js';
import type { Literals } from './literals.js';
import { type CallResult, Name, type Value } from './symbols.js';

/** What a check has at hand. */
export interface Use {
  readonly judge: Judge;
  readonly literals: Literals;
  /** The result of the call, or the object that gets the state. */
  readonly result: CallResult;
  /** Reports a misuse. */
  refuse(reason: string): void;
}

/** Judges arguments, and may return what the call gives in place of `use.result`. */
// biome-ignore lint/suspicious/noConfusingVoidType: most checks return nothing
export type CallCheck = (args: readonly Value[], use: Use) => Value | void;

export interface Rule {
  /** REDUCE, and INST or OBJ. */
  readonly call?: CallCheck;
  /** NEWOBJ and its like. */
  readonly create?: CallCheck;
  /** BUILD on the result, which is allowed once. */
  readonly build?: (state: Value, use: Use) => void;
  /** Whether the result takes APPEND or SETITEM. */
  readonly holds?: 'items' | 'entries';
  /** Harmless whoever calls it with whatever, so it may be kept in data or passed on. */
  readonly isHarmlessValue?: boolean;
  /** A wildcard that matches the name lets it be kept as a value, as the class of an estimator may be in settings. */
  readonly mayBeAllowedAsValue?: boolean;
  /** A key under which its library keeps it in a state, and never calls it with the pickle's arguments. */
  readonly keptUnder?: string;
  /** How many of the first arguments are names that `call` itself accounts for. */
  readonly takesNames?: number;
  /** Which argument is a tuple of arguments that `call` itself passes on to the judge. */
  readonly forwardsArgumentsAt?: number;
  /** For a scorer, which runs a method of its argument when it is called: the attributes that may hold one. */
  readonly scorerKeys?: readonly string[];
  /** Whether the result's keys can be read as its attributes. */
  readonly keysAreAttributes?: boolean;
  /** Whether `build` reads the entries of a state however many it has. */
  readonly readsWholeState?: boolean;
  /** Whether `create` may have keywords. */
  readonly takesKeywords?: boolean;
  /** How other rules ask for it. */
  readonly family?: string;
}

/**
 * Pairs of names and their rule. In the names, `a|b:X|Y` stands for `a.X a.Y b.X b.Y`. A later rule for the same name
 * adds to an earlier one.
 */
export type RuleTable = readonly (readonly [names: string, rule: Rule])[];

export function anything(): void {}

export const noArguments: CallCheck = (args, { refuse }) => {
  if (args.length > 0) refuse('is given arguments, which its own pickles never have');
};

export const oneText: CallCheck = (args, { literals, refuse }) => {
  if (args.length !== 1 || !literals.isText(args[0])) refuse('is given something other than one string');
};

/** A constant, or a class or function that pickles only mention. */
export const VALUE: Rule = { isHarmlessValue: true };
/** Makes a value from its arguments and does nothing else. */
export const PURE: Rule = { call: anything, create: anything, isHarmlessValue: true };
/** The same, for a value that also has attributes. */
export const PURE_WITH_STATE: Rule = { ...PURE, build: anything };
/** A class that is made empty and given its state. Its constructor is never run. */
export const INSTANCE: Rule = { create: noArguments, build: anything };

export function isOfFamily(value: Value | undefined, family: string): boolean {
  return value instanceof Name && value.rule?.family === family;
}

/** For a function that makes an instance of the class that it is given first, which must be of one of the families. */
export function makerOf(families: readonly string[], check: CallCheck = anything): Rule {
  return {
    takesNames: 1,
    call(args, use) {
      const [type] = args;
      // A class that is not known fails by itself.
      if (!(type instanceof Name) || (type.rule && !families.includes(type.rule.family ?? ''))) {
        return use.refuse('is given a class that it is not meant for');
      }
      use.judge.noteCall(type, args.slice(1));
      use.result.type = type;
      use.result.rule = type.rule;
      return type.rule && check(args, use);
    },
  };
}

export function expand(table: RuleTable): Map<string, Rule> {
  const rules = new Map<string, Rule>();
  for (const [groups, rule] of table) {
    for (const group of groups
      .trim()
      .replace(/([|:])\s+/g, '$1')
      .split(/\s+/)) {
      const [modules, names] = group.split(':').map((list) => list.split('|'));
      for (const module of modules) {
        for (const name of names) rules.set(`${module}.${name}`, { ...rules.get(`${module}.${name}`), ...rule });
      }
    }
  }
  return rules;
}
