import { InputError } from '../../errors/errors.js';
import { show } from '../../errors/show.js';
import type { AnyWindow } from '../../events/event.js';

/** Each key follows the watermark of the same key in the stage before. */
export function checkFollowedKey(key: unknown, window: AnyWindow): void {
  if (isSameKey(key, window.key)) return;
  throw new InputError(
    `behind the watermark "key", keyBy must give the key of the window before, which is ${show(window.key)}; ` +
      `got ${show(key)}. Write keyBy: (_, window) => window.key.`,
  );
}

function isSameKey(one: unknown, other: unknown): boolean {
  if (one === other || Object.is(one, other)) return true;
  const areLists = Array.isArray(one) && Array.isArray(other) && one.length === other.length;
  return areLists && one.every((part, index) => isSameKey(part, other[index]));
}
