export { SignatureError, type SigningKeys, sign, verify } from '../sign/signature.js';
