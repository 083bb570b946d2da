import type { OptionSpec } from '../../options/check.js';
import { flag, limit, scheduler } from '../../options/rules.js';
import { finiteWait, timeout } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import type { BufferOptions } from '../parts/options.js';

export interface TimeCacheOptions extends BufferOptions {
  /** How long an entry stays after it was last set or refreshed. */
  readonly ttl: Duration;
  /** How often expired entries are swept out. 0 is never. Default: 60 s. */
  readonly cleanupInterval?: Duration;
  /** Whether `get` starts an entry's `ttl` again. Default: true. */
  readonly refreshOnAccess?: boolean;
  /** The most entries. One more evicts the entry that would expire first. Default: 10,000,000. */
  readonly capacity?: number;
}

export const name = 'TimeCache';

export const timeCacheSpec: OptionSpec<TimeCacheOptions & { ttl: number; cleanupInterval?: number }> = {
  name,
  positional: ['ttl'],
  required: ['ttl'],
  rules: { ttl: timeout, cleanupInterval: finiteWait, refreshOnAccess: flag, capacity: limit, scheduler },
};
