import { isEvent } from '../../events/event.js';
import { compileCondition, type FieldReaders, type Predicate } from '../../policies/filter/compile.js';
import type { Condition, ValueType } from '../../policies/filter/condition.js';
import type { GroupingFields } from '../../policies/window/fields.js';
import { pathReader, type Reader } from '../path.js';

/** Gives the function that reads a path in a content, for an operand of the type `comparedAs` if there is one. */
export type ContentReaders = (path: string, comparedAs?: ValueType) => Reader;

/**
 * The function for a condition. `windowsKeyBy` is that of the last window stage before it, whose paths read the
 * window's key. A path that is missing gives no warning, since a condition may ask for just that.
 */
export function predicateFrom(
  condition: Condition,
  windowsKeyBy: GroupingFields['keyBy'],
  contentReaderOf: ContentReaders = pathReader,
): Predicate {
  const keyPaths = [windowsKeyBy ?? []].flat();
  const readerOf: FieldReaders = (path, comparedAs) => {
    const read = contentReaderOf(path, comparedAs);
    const index = keyPaths.indexOf(path);
    if (index < 0) return read;
    return (content, input) => {
      // A window from before a change of policy may have no key, or one of another shape.
      if (!isEvent(input) || !('key' in input)) return read(content);
      const { key } = input;
      if (!Array.isArray(windowsKeyBy)) return key;
      return Array.isArray(key) && key.length === keyPaths.length ? key[index] : read(content);
    };
  };
  return compileCondition(condition, readerOf);
}
