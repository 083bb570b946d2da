import { isFiniteDuration, type Duration } from '../../time/duration.js';
import { overflowField, type HoldingFields } from '../holding/fields.js';
import { NO_KEY } from '../keys/keying.js';
import { nameOfPath, withCommonFields, type PolicyType } from '../policy-type.js';
import { KEY_HELP } from '../window/fields.js';
import { ARRIVAL, DelayPolicy } from './delay.js';
import { delaySpec, type DelaySettings } from './options.js';
import { delaySaver } from './saved.js';

export interface DelayDescription extends HoldingFields {
  readonly type: 'delay';
  readonly delay?: Duration | { readonly field: string };
  readonly since?: 'eventTime' | { readonly field: string };
  /** A dotted path, or a list of them. */
  readonly keyBy?: string | readonly string[];
  readonly ifPending?: 'replace' | 'keep';
  readonly maxWait?: Duration;
}

export const delayType: PolicyType<DelayDescription, DelaySettings, DelayPolicy<unknown>> = {
  role: 'delay',
  spec: delaySpec,
  create: (settings) => new DelayPolicy(settings),
  saver: delaySaver,
  fields: withCommonFields({
    delay: {
      kind: 'duration',
      help: 'How long each value waits. Default: 0.',
      path: { reads: 'value', ifMissing: 'is not delayed', fallback: 0 },
    },
    since: {
      kind: ['eventTime'],
      help: 'The delay counts from then, instead of from arrival.',
      path: { reads: 'instant', ifMissing: 'waits from its arrival', fallback: ARRIVAL },
    },
    keyBy: {
      kind: 'key',
      help: KEY_HELP,
      path: { reads: 'key', ifMissing: 'has no key, so it replaces no other', fallback: NO_KEY },
    },
    ifPending: {
      kind: ['replace', 'keep'],
      help: 'What a new value does to the pending one of its key. Default: replace.',
    },
    maxWait: {
      kind: 'duration',
      help: 'With keyBy: a value leaves at most this long after the first of those that it replaces arrived.',
    },
    overflow: overflowField,
  }),
  explain({ delay = '0s', since, keyBy, ifPending, maxWait }) {
    const start =
      typeof since === 'object' ? `the time in ${nameOfPath(since.field)}` : since ? 'its own time' : 'its arrival';
    const length = typeof delay === 'object' ? `the duration in ${nameOfPath(delay.field)}` : delay;
    const newer = ifPending === 'keep' ? 'is ignored' : 'replaces it and restarts the wait';
    return [
      length === 'Infinity' ? 'Holds each event for ever.' : `Delays each event by ${length}, counted from ${start}.`,
      keyBy && `One event waits for each value of ${nameOfPath(keyBy)}: a newer one ${newer}.`,
      ifPending !== 'keep' &&
        isFiniteDuration(maxWait) &&
        `Newer ones put it off by no more than ${maxWait} from the first arrival.`,
    ];
  },
};
