export { SignatureError, type SigningKeys, sign, verify } from './signature.js';
