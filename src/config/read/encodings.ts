// Without `TextEncoder` and `TextDecoder`, which jsdom and some other hosts lack.

export function lengthInUtf8(text: string): number {
  let bytes = 0;
  for (const character of text) {
    const code = character.codePointAt(0)!;
    bytes += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  }
  return bytes;
}

/** `undefined` if the bytes are no UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''));
  } catch {
    return undefined;
  }
}

/** `undefined` if the bytes are no UTF-16. */
export function decodeUtf16(bytes: Uint8Array, isBigEndian: boolean): string | undefined {
  if (bytes.length % 2) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = Array.from({ length: bytes.length / 2 }, (_, index) => view.getUint16(index * 2, !isBigEndian));
  const text = units.map((unit) => String.fromCharCode(unit)).join('');
  const hasLoneSurrogate = /\p{Surrogate}/u.test(text);
  return hasLoneSurrogate ? undefined : text;
}
