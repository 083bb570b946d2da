// The text of an item, which every later release must open: `rxjs-windowing/VERSION CHECKSUM OWNER BODY`.
import { UnusableState } from './errors.js';

export const FORMAT_VERSION = 1;

const SIGNATURE = /^rxjs-windowing\/([1-9]\d{0,8}) /;
const HEADER = /^rxjs-windowing\/\d+ ([\da-f]{8}) ([\da-z]+) /;
/** No header of ours is longer. */
const HEADER_LENGTH = 64;

/** A mark that tells one subscription's texts from another's. */
export function newOwner(): string {
  return Math.floor(Math.random() * Number.MAX_SAFE_INTEGER).toString(36);
}

export function wrap(body: string, owner: string): string {
  const checked = `${owner} ${body}`;
  return `rxjs-windowing/${FORMAT_VERSION} ${checksumOf(checked)} ${checked}`;
}

/** The body of a text. For one that is foreign, newer or damaged, it throws an `UnusableState`. */
export function unwrap(text: string): string {
  const version = SIGNATURE.exec(text)?.[1];
  if (version === undefined) throw new UnusableState('holds something that is no saved state of rxjs-windowing');
  if (Number(version) > FORMAT_VERSION) {
    throw new UnusableState(
      `has the format ${version}, from a newer rxjs-windowing; this one reads up to ${FORMAT_VERSION}`,
    );
  }
  const [header = '', checksum, owner] = HEADER.exec(text) ?? [];
  // An editor may have added a line end.
  const body = text.slice(header.length).trimEnd();
  if (checksum !== checksumOf(`${owner} ${body}`))
    throw new UnusableState('is damaged or cut short: its checksum is wrong');
  return body;
}

/** The start of any text. Of ours it has the checksum and the owner, and so tells one from another. */
export function headerOf(text: string): string {
  return text.slice(0, HEADER_LENGTH);
}

export function isOwnedBy(text: string, owner: string): boolean {
  return HEADER.exec(headerOf(text))?.[2] === owner;
}

/** 32-bit FNV-1a over the UTF-16 code units, in hexadecimal. */
function checksumOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}
