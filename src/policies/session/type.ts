import { isFiniteDuration, type Duration } from '../../time/duration.js';
import { earlyFields, explainEarly, type EarlyOptions } from '../early/options.js';
import { withCommonFields, type CommonFields, type PolicyType } from '../policy-type.js';
import { explainWatermark, watermarkFields, type WatermarkFields } from '../watermark/fields.js';
import { groupingFields, type GroupingFields } from '../window/fields.js';
import { boundedSessionSaver } from './bounded-saved.js';
import { createSessionPolicy } from './create.js';
import { sessionSpec, type SessionSettings } from './options.js';
import { sessionSaver } from './saved.js';

export interface SessionDescription extends CommonFields, GroupingFields, WatermarkFields, EarlyOptions {
  readonly type: 'session';
  readonly gap: Duration;
  readonly maxLength?: Duration;
}

export const sessionType: PolicyType<SessionDescription, SessionSettings, ReturnType<typeof createSessionPolicy>> = {
  role: 'window',
  spec: sessionSpec,
  create: createSessionPolicy,
  saver: (policy) => ('createSession' in policy ? sessionSaver(policy) : boundedSessionSaver(policy)),
  fields: withCommonFields({
    gap: { kind: 'duration', help: 'The silence that ends a session.' },
    maxLength: { kind: 'duration', help: 'A session ends this long after its first event at the latest.' },
    ...groupingFields,
    ...earlyFields,
    ...watermarkFields,
  }),
  explain: (description) => [
    `Groups events into sessions, which end after a gap of ${description.gap}.`,
    isFiniteDuration(description.maxLength) && `None lasts longer than ${description.maxLength}.`,
    explainEarly(description),
    ...explainWatermark(description),
  ],
};
