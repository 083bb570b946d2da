import { counted } from '../../errors/words.js';
import { isFiniteDuration, type Duration } from '../../time/duration.js';
import { withCommonFields, type CommonFields, type PolicyType } from '../policy-type.js';
import { groupingFields, type GroupingFields } from '../window/fields.js';
import { CountingPolicy, createSelectNextPolicy } from './counting.js';
import { countingSpec, selectNextSpec, type CountingSettings, type SelectNextSettings } from './options.js';
import { countingSaver } from './saved.js';

export interface CountingDescription extends CommonFields, GroupingFields {
  readonly type: 'counting';
  readonly size: number;
  readonly slide?: number;
  readonly maxWait?: Duration;
}

export const countingType: PolicyType<CountingDescription, CountingSettings, CountingPolicy> = {
  role: 'window',
  spec: countingSpec,
  create: (settings) => new CountingPolicy(settings),
  saver: countingSaver,
  fields: withCommonFields({
    size: { kind: 'count', help: 'How many events a window holds.' },
    slide: { kind: 'count', help: 'How many arrivals lie between the starts of two windows. Default: size.' },
    maxWait: {
      kind: 'duration',
      help: 'Also closes a window this long after its first event arrived. Only where slide equals size.',
    },
    ...groupingFields,
  }),
  explain: ({ size, slide = size, maxWait }) => [
    `Groups events into windows of ${counted(size, 'event')}, in the order of their arrival.`,
    slide < size && `A new one starts every ${counted(slide, 'event')}, so they overlap.`,
    slide > size && `It skips ${counted(slide - size, 'event')} after each window.`,
    isFiniteDuration(maxWait) && `A window that isn't full leaves ${maxWait} after its first event arrived.`,
  ],
};

export interface SelectNextDescription extends CommonFields, GroupingFields {
  readonly type: 'selectNext';
}

export const selectNextType: PolicyType<SelectNextDescription, SelectNextSettings, CountingPolicy> = {
  role: 'window',
  spec: selectNextSpec,
  create: createSelectNextPolicy,
  saver: countingSaver,
  fields: withCommonFields(groupingFields),
  explain: () => ['Makes each event a window of its own.'],
};
