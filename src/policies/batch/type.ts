import { counted, listed } from '../../errors/words.js';
import { isFiniteDuration, type Duration } from '../../time/duration.js';
import { countingSaver } from '../counting/saved.js';
import type { Condition } from '../filter/condition.js';
import { conditionInWords } from '../filter/words.js';
import { nameOfPath, withCommonFields, type CommonFields, type PolicyType } from '../policy-type.js';
import { groupingFields, type GroupingFields } from '../window/fields.js';
import { BatchPolicy } from './batch.js';
import { batchSpec, type BatchSettings } from './options.js';

export interface BatchDescription extends CommonFields, GroupingFields {
  readonly type: 'batch';
  readonly size?: number;
  readonly maxWait?: Duration;
  /** A dotted path. */
  readonly weightOf?: string;
  readonly maxWeight?: number;
  readonly closeBefore?: Condition;
  readonly closeAfter?: Condition;
}

export const batchType: PolicyType<BatchDescription, BatchSettings, BatchPolicy> = {
  role: 'window',
  spec: batchSpec,
  create: (settings) => new BatchPolicy(settings),
  saver: countingSaver,
  fields: withCommonFields({
    size: { kind: 'count', help: 'The most events in a batch.' },
    maxWait: { kind: 'duration', help: 'A batch closes this long after its first event arrived.' },
    weightOf: {
      kind: 'path',
      help: 'A dotted path to what an event weighs toward maxWeight, such as its bytes.',
      path: { reads: 'number', ifMissing: 'weighs nothing', fallback: 0, isNullMissing: true },
    },
    maxWeight: { kind: 'amount', help: 'The most that a batch weighs. An event that is heavier goes alone.' },
    closeBefore: { kind: 'condition', help: 'An event that meets this condition begins a new batch.' },
    closeAfter: { kind: 'condition', help: 'An event that meets this condition is the last of its batch.' },
    ...groupingFields,
  }),
  explain({ size, maxWait, weightOf, maxWeight, closeBefore, closeAfter }) {
    const limits = [size && counted(size, 'event'), weightOf && `a total ${nameOfPath(weightOf)} of ${maxWeight}`];
    const upTo = listed(limits.filter((limit) => typeof limit === 'string'));
    return [
      `Groups events into batches${upTo && ` of up to ${upTo}`}, in the order of their arrival.`,
      isFiniteDuration(maxWait) && `A batch leaves at the latest ${maxWait} after its first event arrived.`,
      closeBefore && `An event begins a new batch if ${conditionInWords(closeBefore)}.`,
      closeAfter && `An event ends its batch if ${conditionInWords(closeAfter)}.`,
    ];
  },
};
