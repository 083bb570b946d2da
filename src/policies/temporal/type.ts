import { isFiniteDuration, parseDuration, type Duration } from '../../time/duration.js';
import { formatDuration } from '../../time/format-duration.js';
import { earlyFields, explainEarly, type EarlyOptions } from '../early/options.js';
import { withCommonFields, type CommonFields, type PolicyType, type Sentences } from '../policy-type.js';
import { explainWatermark, watermarkFields, type WatermarkFields } from '../watermark/fields.js';
import { groupingFields, type GroupingFields } from '../window/fields.js';
import { temporalSpec, type TemporalSettings } from './options.js';
import { temporalSaver } from './saved.js';
import { createTemporalPolicy, type TemporalPolicy } from './temporal.js';

export interface GridFields extends CommonFields, GroupingFields, WatermarkFields, EarlyOptions {
  readonly emitEmpty?: boolean;
  readonly allowedLateness?: Duration;
}

export interface TemporalDescription extends GridFields {
  readonly type: 'temporal';
  readonly windowLength: Duration;
  readonly windowShift?: Duration;
  readonly windowStart?: string | number;
  readonly windowOffset?: Duration;
}

export const gridFields = {
  ...groupingFields,
  emitEmpty: { kind: 'flag', help: "Also emits windows with no event. A key's begin with its first event." },
  ...earlyFields,
  ...watermarkFields,
  allowedLateness: {
    kind: 'duration',
    help: 'A closed window stays this much longer, and is emitted again for each event that joins it.',
  },
} as const;

export function explainGrid(fields: GridFields): Sentences {
  const { emitEmpty, allowedLateness = 0 } = fields;
  const stay = isFiniteDuration(allowedLateness) ? `for ${allowedLateness} more` : 'for ever';
  return [
    emitEmpty && 'Windows with no event are emitted too.',
    explainEarly(fields),
    ...explainWatermark(fields),
    parseDuration(allowedLateness) > 0 && `A closed window takes events ${stay}, and is emitted again for each.`,
  ];
}

export const temporalType: PolicyType<TemporalDescription, TemporalSettings, TemporalPolicy> = {
  role: 'window',
  spec: temporalSpec,
  create: createTemporalPolicy,
  saver: temporalSaver,
  fields: withCommonFields({
    windowLength: { kind: 'duration', help: 'How long a window lasts.' },
    windowShift: { kind: 'duration', help: 'The time between the starts of two windows. Default: windowLength.' },
    windowStart: {
      kind: 'instant',
      help: 'The first window starts here, and earlier events are skipped. "now" is the time of the first subscription.',
    },
    windowOffset: {
      kind: 'duration',
      help: 'Without windowStart, windows start at this offset plus multiples of the shift.',
    },
    ...gridFields,
  }),
  explain(description) {
    const { windowLength, windowShift = windowLength, windowStart, windowOffset = 0 } = description;
    const gap = parseDuration(windowShift) - parseDuration(windowLength);
    const start = windowStart === 'now' ? 'when the policy does' : `at ${windowStart}`;
    return [
      `Groups events by their time into windows of ${windowLength}.`,
      gap < 0 && `A new one starts every ${windowShift}, so they overlap.`,
      gap > 0 && `A new one starts every ${windowShift}, and events in the ${formatDuration(gap)} between are skipped.`,
      windowStart === undefined
        ? parseDuration(windowOffset) !== 0 && `Their starts are offset by ${windowOffset}.`
        : `The first starts ${start}, and earlier events are skipped.`,
      ...explainGrid(description),
    ];
  },
};
