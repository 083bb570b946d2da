import { compileCondition, type Predicate } from '../../policies/filter/compile.js';
import type { Condition, ValueType } from '../../policies/filter/condition.js';
import type { GroupingFields } from '../../policies/window/fields.js';
import { pathReader, type Reader } from '../path.js';
import { orWindowsKey } from './paths.js';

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
  return compileCondition(condition, (path, comparedAs) =>
    orWindowsKey(path, windowsKeyBy, contentReaderOf(path, comparedAs)),
  );
}
