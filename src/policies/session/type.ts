import type { Duration } from '../../time/duration.js';
import { withCommonFields, type CommonFields, type PolicyType } from '../policy-type.js';
import { explainWatermark, watermarkFields, type WatermarkFields } from '../watermark/fields.js';
import { groupingFields, type GroupingFields } from '../window/fields.js';
import { sessionSpec, type SessionSettings } from './options.js';
import { sessionSaver } from './saved.js';
import { SessionPolicy } from './session.js';

export interface SessionDescription extends CommonFields, GroupingFields, WatermarkFields {
  readonly type: 'session';
  readonly gap: Duration;
}

export const sessionType: PolicyType<SessionDescription, SessionSettings, SessionPolicy> = {
  role: 'window',
  spec: sessionSpec,
  create: (settings) => new SessionPolicy(settings),
  saver: sessionSaver,
  fields: withCommonFields({
    gap: { kind: 'duration', help: 'The silence that ends a session.' },
    ...groupingFields,
    ...watermarkFields,
  }),
  explain: (description) => [
    `Groups events into sessions, which end after a gap of ${description.gap}.`,
    ...explainWatermark(description),
  ],
};
