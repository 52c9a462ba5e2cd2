/** A name that loading would import. */
export interface ScanFinding {
  /** `module.name`, as Python 3 spells it. Here and in `arguments`, what can't be printed is escaped. */
  name: string;
  /**
   * - `'known'`: a data type, used as its library's own pickles use it.
   * - `'allowed'`: matched by the `allow` option.
   * - `'unknown'`: any other code.
   * - `'misused'`: a known or allowed name, used in a way that could reach other code.
   * - `'dangerous'`: a well-known way to run a command, or to reach files or the network.
   */
  status: 'known' | 'allowed' | 'unknown' | 'misused' | 'dangerous';
  /** Why it is misused or dangerous, or how it comes to be imported from bytes that are no pickle. */
  reason?: string;
  /** The member that it is in, or `''` for bare bytes. A pickle nested in bytes adds `@` and the offset of the call. */
  member: string;
  /** Where in that member it first appears, in bytes; for a misused name, where it is first misused. */
  offset: number;
  /** Whether it is called or instantiated, rather than only imported. */
  called: boolean;
  /** Set on an unknown class of which the pickle only makes instances, without calling it or handing it on. */
  onlyInstantiated?: true;
  /** Short views of the arguments of its first few different calls, such as `('echo hi')`. */
  arguments: string[];
}

/** A place past which a member could not be read. */
export interface ScanDamage {
  member: string;
  offset: number;
  message: string;
}

/** A member that was not scanned, since it holds no pickle. */
export interface ScanSkip {
  member: string;
  /** Such as `'it is a PNG image'`. */
  reason: string;
}

/** What Python would import and call if it loaded the data. */
export interface ScanReport {
  /**
   * - `'data'`: nothing is imported.
   * - `'known'`: only known data types and allowed names.
   * - `'code'`: anything else is named, whether or not there is damage after it.
   * - `'damaged'`: no other code came before the damage, but the rest can't be judged.
   */
  verdict: 'data' | 'known' | 'code' | 'damaged';
  /** Whether the verdict is `'data'` or `'known'`. */
  passed: boolean;
  /** How many pickles were read to their end, nested ones included. */
  pickles: number;
  /** One for each name in each member, in the order of their first use. */
  findings: ScanFinding[];
  damage: ScanDamage[];
  /** What `extractPickles` passed over. It is absent if nothing was. */
  skipped?: ScanSkip[];
  /** Whether findings or damage were left out for their number. The verdict counts them all the same. */
  truncated: boolean;
}
