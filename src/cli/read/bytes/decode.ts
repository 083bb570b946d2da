import { isUtf8 } from 'node:buffer';
import { show } from '../../../errors/show.js';
import { BadInput, type Warn } from '../../faults.js';
import type { Reading } from '../options.js';
import { peek } from '../peek.js';

/** Turns the next bytes into text. A call without bytes ends the file. */
type Decoder = (bytes?: Uint8Array) => string;

/** By their first bytes, as hexadecimal. */
const NOT_TEXT: readonly [RegExp, string][] = [
  [/^(504b0304|d0cf11e0)/, 'is a workbook or a zip archive. Save the sheet as CSV.'],
  [/^(1f8b|28b52ffd|fd377a58|425a683[1-9])/, 'is compressed, and not just once with gzip. Unpack it, or pipe it in.'],
  [/^(fffe0000|0000feff)/, 'is in UTF-32. Save it as UTF-8.'],
];

/** Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1. Node 20's `TextDecoder` can confuse the two. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** A longer run of bytes beyond ASCII is judged in parts, so that one without an end can't fill the memory. */
const LONGEST_RUN = 4096;

/** The standard name of an encoding that the platform knows. */
export function encodingOf(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** A file's text, without a byte-order mark and with every line end as `\n`. */
export async function* decode(chunks: AsyncGenerator<Uint8Array>, reading: Reading): AsyncGenerator<string> {
  const [head, whole] = await peek(chunks, (seen) => Buffer.concat(seen).length >= 4);
  const decoder = decoderFor(Buffer.concat(head).toString('hex', 0, 4), reading);
  let previous = '';
  const tidy = (text: string): string => {
    const fresh = !previous ? text.replace(/^\uFEFF+/, '') : previous.endsWith('\r') ? text.replace(/^\n/, '') : text;
    previous = text || previous;
    return fresh.replace(/\r\n?/g, '\n');
  };
  for await (const chunk of whole) yield tidy(decoder(chunk));
  yield tidy(decoder());
}

function decoderFor(start: string, { encoding, warn }: Reading): Decoder {
  const [, kind] = NOT_TEXT.find(([signature]) => signature.test(start)) ?? [];
  if (kind) throw new BadInput(kind);
  if (encoding === 'windows-1252') return (bytes = Buffer.of()) => fromWindows1252(asLatin1(bytes));
  // Without a mark, UTF-16 shows by the zero half of an ASCII character.
  const wide = /^(fffe|..00)/.test(start) ? 'utf-16le' : /^(feff|00)/.test(start) ? 'utf-16be' : undefined;
  const name = encoding ?? wide;
  if (!name) return utf8OrWindows1252(warn);
  const decoder = new TextDecoder(name);
  return (bytes) => {
    const text = decoder.decode(bytes, { stream: bytes !== undefined });
    if (text.includes('\uFFFD')) warn('encoding', `some of it is not valid ${name}, and reads as "\uFFFD".`);
    return text;
  };
}

/** Judges each run of bytes beyond ASCII by itself, so neither the size of chunks nor one stray byte matters. */
function utf8OrWindows1252(warn: Warn): Decoder {
  let rest: Uint8Array = Buffer.of();
  let isLegacy = false;

  const decodeRun = (run: string, at: number, all: string): string => {
    const bytes = Buffer.from(run, 'latin1');
    // A few short runs, such as ß“, are valid in both. Western text in UTF-8 begins with one of three bytes.
    if (isUtf8(bytes) && (!isLegacy || run.length > 3 || /^[\xc2\xc3\xe2]/.test(run))) return bytes.toString();
    if (!isLegacy) {
      const word = /\w*$/.exec(all.slice(Math.max(at - 20, 0), at))![0] + /^[\w\x80-\xff]+/.exec(all.slice(at))![0];
      const sample = show(fromWindows1252(word));
      warn('encoding', `not UTF-8, so read as Windows-1252, which gives ${sample}. If that is wrong, use --encoding.`);
    }
    isLegacy = true;
    return fromWindows1252(run);
  };

  return (next) => {
    const bytes = Buffer.concat(next ? [rest, next] : [rest]);
    let end = bytes.length;
    // The last run may go on in the next chunk.
    while (next && end && bytes[end - 1]! > 0x7f) end--;
    if (bytes.length - end > LONGEST_RUN) end = startOfLastCharacter(bytes);
    rest = bytes.subarray(end);
    const ready = bytes.subarray(0, end);
    return !isLegacy && isUtf8(ready) ? ready.toString() : asLatin1(ready).replace(/[\x80-\xff]+/g, decodeRun);
  };
}

/** In UTF-8, up to three bytes of the form 10xxxxxx follow a character's first. */
function startOfLastCharacter(bytes: Uint8Array): number {
  let start = bytes.length - 1;
  while (start > bytes.length - 4 && bytes[start]! >> 6 === 0b10) start--;
  return start;
}

function asLatin1(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('latin1');
}

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]!);
}
