import type { CommonFields, FieldSpec } from '../policy-type.js';
import type { Overflow } from './options.js';

export interface HoldingFields extends CommonFields<'wait' | 'flush' | 'discard'> {
  readonly overflow?: Overflow;
}

export const overflowField: FieldSpec = {
  kind: ['error', 'dropOldest', 'dropNewest', 'releaseOldest'],
  help: 'What happens at capacity. Default: error.',
};
