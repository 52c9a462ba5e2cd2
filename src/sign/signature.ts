// The signed form: the 32 bytes of HMAC-SHA256, and then the bytes that it covers.

import { inputBytes } from '../read/checks.js';
import { describe } from '../values/fields.js';
import { allocateResult, type BytesLike, isBytesLike, viewBytes } from '../wire/bytes.js';
import { LimitError, PickleError } from '../wire/errors.js';
import { encodeUtf8 } from '../wire/text.js';

/** A secret, as bytes or as text for its UTF-8. Of several, the first signs and any verifies, which allows rotation. */
export type SigningKeys = string | BytesLike | readonly (string | BytesLike)[];

/** The data was not signed with any of the keys, or has changed since. */
export class SignatureError extends PickleError {
  constructor(message: string, options?: ErrorOptions) {
    super('signature', message, options);
  }

  override get name(): string {
    return 'SignatureError';
  }
}

const SIGNATURE_SIZE = 32;
/** WebCrypto takes its input in one piece, and no more than this. */
const LONGEST_MESSAGE = 2 ** 31 - 1;

type Bytes = Uint8Array<ArrayBuffer>;

/** A copy of each key's bytes. */
export function secretsOf(keys: SigningKeys): Bytes[] {
  const list: readonly unknown[] = Array.isArray(keys) ? keys : [keys];
  if (list.length === 0) throw new TypeError('the list of signing keys is empty');
  return list.map((key) => {
    if (typeof key !== 'string' && !isBytesLike(key)) {
      throw new TypeError(`a signing key is a string or bytes, not ${describe(key)}`);
    }
    const secret = new Uint8Array(typeof key === 'string' ? encodeUtf8(key) : viewBytes(key));
    if (secret.length === 0) throw new TypeError('a signing key is empty, so anyone could sign with it');
    return secret;
  });
}

/** The secrets of the `key` option. `key: undefined` is refused: it is mostly an unset variable, which must not turn signing off. */
export function secretsIn(options: { key?: SigningKeys }): Bytes[] | undefined {
  return 'key' in options ? secretsOf(options.key as SigningKeys) : undefined;
}

export function splitSigned(signed: Uint8Array): { signature: Uint8Array; message: Uint8Array } {
  if (signed.length < SIGNATURE_SIZE) {
    throw new SignatureError(`the data is not signed: it has ${signed.length} bytes, fewer than a signature`);
  }
  return { signature: signed.subarray(0, SIGNATURE_SIZE), message: signed.subarray(SIGNATURE_SIZE) };
}

export function mismatch(): SignatureError {
  return new SignatureError('the signature does not match: the data has changed, is unsigned, or has another key');
}

function importKey(secret: Bytes): Promise<CryptoKey> {
  if (!globalThis.crypto?.subtle) throw new TypeError('signatures need WebCrypto, which a page has only over HTTPS');
  return crypto.subtle.importKey('raw', secret, { name: 'HMAC', hash: 'SHA-256' }, false, ['sign', 'verify']);
}

function checkLength(message: Uint8Array): void {
  if (message.length <= LONGEST_MESSAGE) return;
  throw new LimitError('engine', 'WebCrypto takes less than 2 GiB; dumpFile and loadFile sign and verify any size');
}

export async function hmac(secret: Bytes, message: Uint8Array): Promise<Bytes> {
  const key = await importKey(secret);
  return new Uint8Array(await crypto.subtle.sign('HMAC', key, message as Bytes));
}

/**
 * Puts the HMAC-SHA256 of the bytes in front of them. The result is a `Buffer` where the runtime has one.
 *
 * @example
 * const signed = await sign(dumps({ user: 'ada' }), secret);
 */
export async function sign(pickle: BytesLike, key: SigningKeys): Promise<Uint8Array<ArrayBuffer>> {
  const [secret] = secretsOf(key);
  const message = inputBytes(pickle);
  checkLength(message);
  const signed = allocateResult(SIGNATURE_SIZE + message.length);
  signed.set(message, SIGNATURE_SIZE);
  signed.set(await hmac(secret, signed.subarray(SIGNATURE_SIZE)));
  return signed;
}

/**
 * Returns the bytes that were signed. It parses none of them, and compares signatures in constant time.
 *
 * @example
 * const value = loads(await verify(signed, secret));
 * @throws `SignatureError` if the bytes were not signed with one of the keys, or have changed.
 */
export async function verify(signed: BytesLike, keys: SigningKeys): Promise<Uint8Array<ArrayBuffer>> {
  const secrets = secretsOf(keys);
  const { signature, message } = splitSigned(inputBytes(signed));
  checkLength(message);
  // A copy, so that what is returned is what was checked, whatever happens to the input meanwhile.
  const checked = allocateResult(message.length);
  checked.set(message);
  const claimed = signature.slice();
  for (const secret of secrets) {
    const key = await importKey(secret);
    if (await crypto.subtle.verify('HMAC', key, claimed, checked)) return checked;
  }
  throw mismatch();
}
