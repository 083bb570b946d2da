import { isFiniteDuration, type Duration } from '../../time/duration.js';
import { NO_KEY } from '../keys/keying.js';
import { nameOfPath, withCommonFields, type CommonFields, type PolicyType } from '../policy-type.js';
import { KEY_HELP } from '../window/fields.js';
import { DedupePolicy } from './dedupe.js';
import { dedupeSpec, type DedupeSettings } from './options.js';
import { dedupeSaver } from './saved.js';

export interface DedupeDescription extends CommonFields {
  readonly type: 'dedupe';
  readonly within: Duration;
  /** A dotted path, or a list of them. Default: `'.'`, the whole content. */
  readonly keyBy?: string | readonly string[];
}

export const dedupeType: PolicyType<DedupeDescription, DedupeSettings, DedupePolicy> = {
  role: 'gate',
  spec: dedupeSpec,
  create: (settings) => new DedupePolicy(settings),
  saver: dedupeSaver,
  fields: withCommonFields({
    within: { kind: 'duration', help: 'For how long after a value has passed those with its key are skipped.' },
    keyBy: {
      kind: 'key',
      help: `${KEY_HELP} Default: ".", the whole content.`,
      path: {
        reads: 'key',
        ifMissing: 'has no key, so it passes',
        fallback: NO_KEY,
        isNullMissing: true,
        byDefault: '.',
      },
    },
  }),
  explain: ({ within, keyBy = '.' }) => [
    `Passes on the first event for each value of ${nameOfPath(keyBy)}.`,
    isFiniteDuration(within)
      ? `Repeats that arrive less than ${within} after it are skipped.`
      : 'All repeats are skipped.',
  ],
};
