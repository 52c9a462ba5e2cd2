// The formats that people take for pickles, or that lie beside pickles in archives.
import { OTHER_FORMATS, type OtherFormat, sniff } from '../wire/sniff.js';
import { encodeLatin1 } from '../wire/text.js';
import { isText, startsLikePickle } from './probe.js';

/** Copies each value as it is, so nothing is unpickled. */
const DBM_TO_ZIP =
  "import dbm, zipfile; d = dbm.open('NAME'); z = zipfile.ZipFile('shelf.zip', 'w'); " +
  "[z.writestr(k.decode() + '.pkl', d[k]) for k in d.keys()]; z.close()";
const SHELF_ADVICE = `if shelve.open('NAME') made it, this line in the same Python copies its pickles into a zip that opens here: ${DBM_TO_ZIP}`;

const database = (format: string, advice = SHELF_ADVICE): OtherFormat => ({ format, advice, mayHoldPickles: true });
const archive = (format: string): OtherFormat => ({ format, advice: 'unpack it first', mayHoldPickles: true });

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: magic numbers are control characters
const BINARY_FORMATS: readonly [RegExp, OtherFormat | string][] = [
  [/^(.{12})?(\0\x06\x15\x61|\x61\x15\x06\0|\0\x05\x31\x62|\x62\x31\x05\0)/s, database('a Berkeley DB database')],
  [/^(\x13\x57\x9a[\xcd-\xd1]|[\xcd-\xd1]\x9a\x57\x13)/, database('a gdbm database')],
  [/^SQLite format 3\0/, database('an SQLite database')],
  [/^.{16}\xde\xc0\xef\xbe/s, database('an LMDB database', "Python's lmdb package gives the bytes of its values")],
  [/^REDIS\d{4}/, database('a Redis snapshot', 'load it into Redis, and read its values from there')],
  [/^FS(21|30)\0/, database('a ZODB database', "Python's ZODB package reads it")],
  [/^7z\xbc\xaf\x27\x1c/, archive('a 7-Zip archive')],
  [/^Rar!\x1a\x07/, archive('a RAR archive')],
  [/^\x1f\x9d[\x89-\x90]/, archive('data from Unix compress')],
  [/^LZIP\x01/, archive('lzip data')],
  [/^\xff\x06\0\0sNaPpY/, archive('Snappy data')],
  [/^\$FL[23]@\(#\)/, { format: 'an SPSS data file', advice: 'pandas.read_spss reads it' }],
  [/^SR\0[\x04\x05]/, { format: 'an IDL save file', advice: 'scipy.io.readsav reads it' }],
  [/^MATLAB \d\.\d MAT-file/, { format: 'a MATLAB file', advice: 'scipy.io.loadmat or h5py reads it' }],
  [/^<stata_dta>/, { format: 'a Stata file', advice: 'pandas.read_stata reads it' }],
  [/^\0{12}\xc2\xea\x81\x60/, { format: 'a SAS data set', advice: 'pandas.read_sas reads it' }],
  [/^(RD[XAB][23]\n|X\n\0\0\0[\x02\x03])/, 'an R data file'],
  [/^(ARROW1|FEA1)/, { format: 'an Arrow (Feather) file', advice: 'pandas.read_feather reads it' }],
  [/^\xff{4}.{2}\0\0[\x04\x10]\0{3}/s, { format: 'an Arrow stream', advice: 'pyarrow.ipc.open_stream reads it' }],
  [/^ORC[^ -~]/, { format: 'an ORC file', advice: 'pandas.read_orc reads it' }],
  // A map whose first key is a word, or a list of such maps.
  [
    /^([\x91-\x9f]|\xdc..)?([\x81-\x8f]|\xde..)[\xa1-\xbf]\w/s,
    { format: 'MessagePack data', advice: 'msgpack.unpackb reads it' },
  ],
  [/^Obj\x01/, 'an Avro file'],
  [/^CDF[\x01\x02\x05]/, 'a NetCDF file'],
  [/^GGUF[\x01-\x03]\0/, 'a GGUF model'],
  [/^.{4}TFL3/s, 'a TensorFlow Lite model'],
  [/^\x08[\x03-\x0f]\x12.(pytorch|onnx|tf2onnx|skl2onnx|keras2onnx)/s, 'an ONNX model'],
  [/^(\{L\0{7}.(Config|learner)|binf\0)/s, 'an XGBoost model'],
  [/^.{2}\r\n[\0\x01\x03]\0{3}.{8}[\xe3c]/s, 'compiled Python code'],
  [/^\xac\xed\0\x05/, 'a serialized Java object'],
  [/^bplist0/, 'a property list'],
  [/^\x89PNG\r\n/, 'a PNG image'],
  [/^\xff\xd8\xff/, 'a JPEG image'],
  [/^GIF8[79]a/, 'a GIF image'],
  [/^(II\*\0|MM\0\*)/, 'a TIFF image'],
  [/^(RIFF.{4}(WAVE|AVI |WEBP)|.{4}ftyp|OggS\0|fLaC\0|ID3[\x02-\x04]\0)/s, 'a sound, video or image file'],
  [/^%PDF-/, 'a PDF document'],
  [/^\xd0\xcf\x11\xe0/, 'a Microsoft Office document'],
  [/^(\x7fELF|MZ\x90\0|\xcf\xfa\xed\xfe|\0asm)/, 'a compiled program'],
  [/^(\0\x05\x16\x07|\0\0\0\x01Bud1)/, "macOS's notes on a file"],
  [/^\0{64}/, { format: 'zeros', advice: 'the file was probably not written or copied to its end' }],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: magic numbers are control characters

const TEXT_FORMATS: readonly [RegExp, OtherFormat | string][] = [
  [/^\s*```/, { format: 'a Markdown code block', advice: 'keep only what is between its fences' }],
  [/^(\s*(\/\/[^\n]*\n|\/\*.*?\*\/))+\s*[[{]/s, { format: 'JSON after a comment', advice: 'remove the comment' }],
  [
    /^\s*"([^\n\\]|\\["\\/bfnrtu])*\s*$/,
    { format: 'a JSON string', advice: 'if it spells a pickle, remove the quotes' },
  ],
  [/^\s*(\{\s*['\d]|[[(]\s*[{'])/, { format: 'a Python value printed as text', advice: 'ast.literal_eval reads it' }],
  [
    /^['"].*['"], \(\d+, \d+\)\r?\n/,
    { format: 'the index of a shelf', advice: 'open the .dat file, with the .dir file beside it' },
  ],
  [
    /^(%80%0[2-5]|gA[I-X][\w/%]*%(2B|2F|3D))/i,
    { format: 'a pickle with the escapes of a URL', advice: 'urllib.parse.unquote_to_bytes undoes them' },
  ],
  [
    /^\s*(\(nil\)|NULL|None)\s*$/,
    { format: 'what is printed for a missing value', advice: 'check the key or the query' },
  ],
  [/^<memory at 0x[\da-f]+>/i, { format: 'the repr of a memoryview', advice: 'print bytes(value) instead' }],
  [/^[\w+/=-]{16,}\s*$/, 'text that is neither a whole pickle nor the base64 of one, nor its hex'],
];

/** What the head of some content says that it is, if it is a well-known format or text. */
export function otherFormatOf(head: string): OtherFormat | undefined {
  const text = withoutByteOrderMark(head);
  const isMangledPickle = text !== head && (startsLikePickle(text) || !isText(text));
  const disguise = sniff(encodeLatin1(isMangledPickle ? head : text));
  const found = findIn(BINARY_FORMATS, head) ?? (disguise && disguise !== 'text' ? OTHER_FORMATS[disguise] : undefined);
  if (found || !isText(text)) return found;
  return findIn(TEXT_FORMATS, text) ?? { format: isTable(text) ? 'CSV or other text in columns' : 'text' };
}

/** The head of text as Windows saves it, with the mark left out and UTF-16 made single bytes. */
export function withoutByteOrderMark(head: string): string {
  if (/^(\xff\xfe|\xfe\xff)/.test(head)) return head.slice(2).replaceAll('\0', '');
  return head.replace(/^\xef\xbb\xbf/, '');
}

function findIn(formats: typeof TEXT_FORMATS, head: string): OtherFormat | undefined {
  const found = formats.find(([sign]) => sign.test(head))?.[1];
  return typeof found === 'string' ? { format: found } : found;
}

/** Whether the first two lines have equally many of some separator. */
function isTable(text: string): boolean {
  const [first, second = ''] = text.replace(/"[^"]*"/g, '').split('\n');
  return [',', ';', '\t'].some(
    (mark) => first.includes(mark) && first.split(mark).length === second.split(mark).length,
  );
}
