import { withCommonFields, type CommonFields, type PolicyType } from '../policy-type.js';
import { NO_KEYS } from '../saving/saver.js';
import type { Condition } from './condition.js';
import { FilterPolicy } from './filter.js';
import { filterSpec, type FilterSettings } from './options.js';
import { conditionInWords } from './words.js';

export interface FilterDescription extends CommonFields {
  readonly type: 'filter';
  readonly where: Condition;
}

export const filterType: PolicyType<FilterDescription, FilterSettings, FilterPolicy> = {
  role: 'gate',
  isOnlyInFiles: true,
  spec: filterSpec,
  create: (settings) => new FilterPolicy(settings),
  saver: () => ({ ...NO_KEYS, shared: () => null, restore(): void {} }),
  fields: withCommonFields({
    where: { kind: 'condition', help: 'What meets this condition is passed on, and the rest is skipped.' },
  }),
  explain: ({ where }) => [`Passes on an event if ${conditionInWords(where)}.`, 'The rest are skipped.'],
};
