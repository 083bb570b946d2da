import { policyError } from '../../errors/errors.js';
import { show } from '../../errors/show.js';
import { decodeUtf16, decodeUtf8, lengthInUtf8 } from './encodings.js';
import { MAX_BYTES } from './limits.js';

/** The text of a file, or its bytes in UTF-8 or UTF-16. */
export type PolicyFile = string | Uint8Array | ArrayBuffer;

/** A policy file as text, without its byte-order mark. */
export function textOf(file: PolicyFile): string {
  const text = typeof file === 'string' ? checked(file) : decode(bytesOf(file));
  if (!text.trim()) throw policyError('The policy file is empty.');
  return text.replace(/^\uFEFF+/, '');
}

/** Where an offset lies, as an editor shows it. */
export function positionIn(text: string, offset: number): string {
  const lines = text.slice(0, offset).split('\n');
  return `at line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}

function checkSize(bytes: number): void {
  if (bytes > MAX_BYTES) throw policyError('The policy file is larger than the limit of 1 MB.');
}

function checked(text: string): string {
  checkSize(text.length);
  checkSize(lengthInUtf8(text));
  if (text.includes('\0'))
    throw policyError('The policy text looks like UTF-16 that was read as UTF-8. Pass the bytes of the file instead.');
  return text;
}

function bytesOf(file: unknown): Uint8Array {
  if (ArrayBuffer.isView(file)) return new Uint8Array(file.buffer, file.byteOffset, file.byteLength);
  if ({}.toString.call(file) === '[object ArrayBuffer]') return new Uint8Array(file as ArrayBuffer);
  throw policyError(`A policy file must be text or bytes; got ${show(file)}. For an object, use parsePolicy.`);
}

function decode(bytes: Uint8Array): string {
  checkSize(bytes.length);
  // Without a mark, UTF-16 shows by the zero half of its first character, which in a policy is ASCII.
  const [first, second] = bytes;
  const isBigEndian = first === 0xfe || first === 0;
  const text = isBigEndian || first === 0xff || second === 0 ? decodeUtf16(bytes, isBigEndian) : decodeUtf8(bytes);
  if (text !== undefined && !text.includes('\0')) return text;
  // Which code page it is in can't be known, and a guess could change a path.
  throw policyError('The policy file is neither UTF-8 nor UTF-16. Save it as UTF-8.');
}
