import { filter, from, interval, map, mergeMap, type Observable, type SchedulerLike } from 'rxjs';
import { delayLine } from 'rxjs-windowing';

export const SENSORS = ['attic', 'kitchen', 'cellar'] as const;

export type Sensor = (typeof SENSORS)[number];

export interface Reading {
  readonly sensor: Sensor;
  readonly celsius: number;
  /** By the sensor's own clock. */
  readonly takenAt: number;
  /** How long the network took to deliver it, in ms. */
  readonly lag: number;
}

export type Trouble = 'slowNetwork' | 'skewedClocks' | 'outages';

/** How slow each sensor's clock is under `'skewedClocks'`, in ms. */
const SKEW = { attic: 0, kitchen: 2000, cellar: 6000 };

/**
 * Simulated thermometers, over a network that delays each reading a little. With `'slowNetwork'` they report in bursts
 * and a few readings are held up for seconds. Otherwise they report steadily, so that one trouble shows at a time.
 */
export function sensorReadings(trouble: Trouble, scheduler: SchedulerLike): Observable<Reading> {
  return from(SENSORS).pipe(
    mergeMap((sensor, i) =>
      interval(430 + 70 * i, scheduler).pipe(
        filter((tick) => {
          if (trouble === 'slowNetwork') return (tick + 4 * i) % 12 < 8;
          return trouble === 'outages' && sensor === 'cellar' ? tick % 20 < 8 : true;
        }),
        map((tick, sent): Reading => {
          const isHeldUp = trouble === 'slowNetwork' && (sent + 5 * i) % 13 === 12;
          return {
            sensor,
            celsius: +(26 - 6 * i + 2 * Math.sin(tick / 9) + Math.random()).toFixed(1),
            takenAt: scheduler.now() - (trouble === 'skewedClocks' ? SKEW[sensor] : 0),
            lag: Math.round(isHeldUp ? 3000 + 1500 * Math.random() : 400 * Math.random()),
          };
        }),
      ),
    ),
    delayLine({ delay: (reading) => reading.lag, scheduler }),
  );
}

/** A reading that arrives now, 7 s after it was taken. */
export function lateReading(now: number): Reading {
  return { sensor: 'kitchen', celsius: 20, takenAt: now - 7000, lag: 7000 };
}
