// The JavaScript libraries that the benchmark compares with.
import { deserialize, serialize } from 'node:v8';
import { Packr } from 'msgpackr';
import { Parser } from 'pickleparser';

// Its records extension is msgpackr's default and fastest form; each message stands alone, as a pickle does.
const packr = new Packr();

/** `dumps` is absent for a library that only reads, which then reads the pickle itself. */
export const RIVALS = {
  pickleparser: { loads: (data) => new Parser().parse(data) },
  JSON: { dumps: (value) => Buffer.from(JSON.stringify(value)), loads: (data) => JSON.parse(data.toString()) },
  v8: { dumps: serialize, loads: deserialize },
  msgpackr: { dumps: (value) => packr.pack(value), loads: (data) => packr.unpack(data) },
};
