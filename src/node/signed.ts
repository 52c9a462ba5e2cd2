// The signed form of picklekit/sign on Node's own HMAC, which takes any size and needs no copy.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { mismatch, type SigningKeys, secretsOf, splitSigned } from '../sign/signature.js';
import { slices } from './atomic.js';

/** The signature of the chunks, end to end. */
export function signatureOf(chunks: Iterable<Uint8Array>, keys: SigningKeys): Uint8Array {
  const hmac = createHmac('sha256', secretsOf(keys)[0]);
  for (const chunk of chunks) for (const slice of slices(chunk)) hmac.update(slice);
  return hmac.digest();
}

/** A view of what was signed, or a `SignatureError`. */
export function verifyInPlace(signed: Uint8Array, keys: SigningKeys): Uint8Array {
  const secrets = secretsOf(keys);
  const { signature, message } = splitSigned(signed);
  if (secrets.some((secret) => timingSafeEqual(signature, signatureOf([message], secret)))) return message;
  throw mismatch();
}
