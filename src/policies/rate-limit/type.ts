import { counted } from '../../errors/words.js';
import type { Duration } from '../../time/duration.js';
import { overflowField, type HoldingFields } from '../holding/fields.js';
import { nameOfPath, withCommonFields, type PolicyType } from '../policy-type.js';
import { KEY_HELP } from '../window/fields.js';
import { rateLimitSpec, type RateLimitSettings } from './options.js';
import { RateLimitPolicy } from './rate-limit.js';
import { rateLimitSaver } from './saved.js';

export interface RateLimitDescription extends HoldingFields {
  readonly type: 'rateLimit';
  readonly limit: number;
  readonly per: Duration;
  /** A dotted path, or a list of them. */
  readonly keyBy?: string | readonly string[];
}

export const rateLimitType: PolicyType<RateLimitDescription, RateLimitSettings, RateLimitPolicy> = {
  role: 'gate',
  spec: rateLimitSpec,
  create: (settings) => new RateLimitPolicy(settings),
  saver: rateLimitSaver,
  fields: withCommonFields({
    limit: { kind: 'count', help: 'The most values that leave within any span of per.' },
    per: { kind: 'duration', help: 'The span in which at most limit values leave.' },
    keyBy: { kind: 'key', help: KEY_HELP, path: { reads: 'key', ifMissing: 'counts under the key undefined' } },
    overflow: overflowField,
  }),
  explain: ({ limit, per, keyBy }) => [
    `Passes on at most ${counted(limit, 'event')} within any ${per}. The rest wait their turn.`,
    keyBy && `Each value of ${nameOfPath(keyBy)} has its own limit.`,
  ],
};
