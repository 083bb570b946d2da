import type { Duration } from '../../time/duration.js';
import { withCommonFields, type CommonFields, type PolicyType } from '../policy-type.js';
import { explainWatermark, watermarkFields, type WatermarkFields } from '../watermark/fields.js';
import { groupingFields, type GroupingFields } from '../window/fields.js';
import { trailingSpec, type TrailingSettings } from './options.js';
import { trailingSaver } from './saved.js';
import { createTrailingPolicy, type TrailingPolicy } from './trailing.js';

export interface TrailingDescription extends CommonFields, GroupingFields, WatermarkFields {
  readonly type: 'trailing';
  readonly span: Duration;
}

export const trailingType: PolicyType<TrailingDescription, TrailingSettings, TrailingPolicy> = {
  role: 'window',
  spec: trailingSpec,
  create: createTrailingPolicy,
  saver: trailingSaver,
  fields: withCommonFields({
    span: { kind: 'duration', help: "How far back each event's window reaches." },
    ...groupingFields,
    ...watermarkFields,
  }),
  explain: (description) => [
    `Gives each event a window: itself, and the events less than ${description.span} before it.`,
    ...explainWatermark(description, 'A window leaves', "its event's time"),
  ],
};
