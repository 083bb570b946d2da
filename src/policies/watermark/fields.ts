import { isFiniteDuration, parseDuration, type Duration } from '../../time/duration.js';
import type { FieldSpec, Sentences } from '../policy-type.js';

export interface WatermarkFields {
  readonly watermark?: 'events' | 'key' | 'clock' | 'previous';
  readonly maxOutOfOrder?: Duration;
  readonly idleTimeout?: Duration;
  readonly maxFuture?: Duration;
  readonly forgetAfter?: Duration;
}

/** For a type that has no keys. */
export const keylessWatermarkFields: Record<Exclude<keyof WatermarkFields, 'forgetAfter'>, FieldSpec> = {
  watermark: {
    kind: ['events', 'clock', 'previous'],
    help: 'What closes windows: the times of the events, the clock, or the stage before in a pipeline. Default: events.',
  },
  maxOutOfOrder: { kind: 'duration', help: 'How far behind an event may be. Default: 0.' },
  idleTimeout: {
    kind: 'duration',
    help: 'After this long without input, the watermark also gains the time since the last arrival.',
  },
  maxFuture: { kind: 'duration', help: 'An event stamped more than this ahead of the clock is dropped.' },
};

export const watermarkFields: Record<keyof WatermarkFields, FieldSpec> = {
  ...keylessWatermarkFields,
  watermark: {
    kind: ['events', 'key', 'clock', 'previous'],
    help: "What closes windows: the times of all events or of each key's own, the clock, or the stage before in a pipeline. Default: events.",
  },
  forgetAfter: {
    kind: 'duration',
    help: 'How long a key that holds nothing is remembered: for its own watermark, its empty windows, or its last value. Default: for ever.',
  },
};

const LEADERS = {
  events: "the latest event's time",
  key: "the time of its key's latest event",
  clock: 'the clock',
  previous: 'the stage before it',
};

/** `leaves` is what happens, such as "A window closes", and `point` where, such as "its end". */
export function explainWatermark(fields: WatermarkFields, leaves = 'A window closes', point = 'its end'): Sentences {
  const { watermark = 'events', maxOutOfOrder = 0, idleTimeout, maxFuture, forgetAfter } = fields;
  const where = parseDuration(maxOutOfOrder) > 0 ? `is ${maxOutOfOrder} past` : 'reaches';
  return [
    isFiniteDuration(maxOutOfOrder)
      ? `${leaves} when ${LEADERS[watermark]} ${where} ${point}. Events that come too late are dropped.`
      : `${leaves} only when the input ends.`,
    isFiniteDuration(idleTimeout) && `After ${idleTimeout} without input, time moves on by the clock.`,
    isFiniteDuration(maxFuture) && `Events stamped more than ${maxFuture} ahead of the clock are dropped.`,
    isFiniteDuration(forgetAfter) && `A key is forgotten once it has been silent for ${forgetAfter}.`,
  ];
}
