import { computed, inject, Injectable, signal } from '@angular/core';
import { takeUntilDestroyed, toObservable, toSignal } from '@angular/core/rxjs-interop';
import {
  distinctUntilChanged,
  interval,
  map,
  merge,
  observeOn,
  retry,
  skip,
  startWith,
  Subject,
  switchMap,
  tap,
} from 'rxjs';
import { toEvent, type StampedEvent } from 'rxjs-windowing';
import { injectPolicy, injectWindowScheduler } from 'rxjs-windowing/angular';
import { withEvent, withOutput, type EventMark, type Output, type OutputMark } from './marks';
import { Saving } from './saving';
import { Selection } from './selection';
import { lateReading, sensorReadings, SENSORS, type Reading, type Sensor, type Trouble } from './sensors';
import { watermarkAfter, watermarkAt, watermarkKeyOf } from './watermark';

type Watermarks = Readonly<Partial<Record<Sensor, number>>>;

const NO_TOTALS = { events: 0, outputs: 0, drops: 0 };

/** All that the view shows, at one moment. */
export interface Scene {
  readonly now: number;
  readonly events: readonly EventMark[];
  readonly outputs: readonly OutputMark[];
  /** The one that all sensors share, if they do. */
  readonly watermark: number | undefined;
  /** Each sensor's own, under `watermark: 'key'`. */
  readonly ownWatermarks: Watermarks | undefined;
  readonly totals: { readonly events: number; readonly outputs: number; readonly drops: number };
}

/** Runs the readings through the selected policy, and records what becomes of them. */
@Injectable({ providedIn: 'root' })
export class Playground {
  private readonly selection = inject(Selection);
  private readonly saving = inject(Saving);
  private readonly scheduler = injectWindowScheduler();
  private readonly byHand = new Subject<Reading>();

  private readonly now = toSignal(interval(40, this.scheduler).pipe(map(() => Date.now())), {
    initialValue: Date.now(),
  });
  private readonly events = signal<EventMark[]>([]);
  private readonly outputs = signal<OutputMark[]>([]);
  private readonly watermarks = signal<Watermarks>({});
  private readonly totals = signal(NO_TOTALS);

  /** Why the stream has stopped, if it has. */
  readonly failure = signal<string | undefined>(undefined);
  readonly scene = computed((): Scene => {
    const policy = this.selection.running();
    const key = watermarkKeyOf(policy);
    const times = Object.values(this.watermarks());
    const isShared = key === undefined && watermarkAt(policy, 0, 0) !== undefined;
    return {
      now: this.now(),
      events: this.events(),
      outputs: this.outputs(),
      watermark: isShared && times.length ? Math.max(...times) : undefined,
      ownWatermarks: key === undefined ? undefined : key === 'sensor' ? this.watermarks() : {},
      totals: this.totals(),
    };
  });

  constructor() {
    const policy = injectPolicy<StampedEvent<Reading>, Output>(this.selection.policy, {
      onDrop: (event) => this.noteDrop(event),
    });
    // Both come a moment later, so that injectPolicy has seen the change too.
    const changes = toObservable(this.selection.policy).pipe(skip(1), observeOn(this.scheduler));
    const setUp = computed(() => ({ trouble: this.selection.trouble(), place: this.saving.place() }));
    const setUps = toObservable(setUp).pipe(observeOn(this.scheduler));

    const outputsWith = (trouble: Trouble) =>
      merge(sensorReadings(trouble, this.scheduler), this.byHand).pipe(
        toEvent((reading) => reading.takenAt),
        tap((event) => this.noteEvent(event)),
        this.saving.keep(policy, `playground-${trouble}`),
        // A valid policy can still fail on the data, as a sum of text does. The next policy gets a new start.
        tap({ subscribe: () => this.failure.set(undefined), error: (error: Error) => this.noteFailure(error) }),
        retry({ delay: () => changes }),
      );

    // Another storage gets a new stream. So do other sensors, with an item of their own: the old watermark would carry
    // over, and make slow clocks late.
    setUps
      .pipe(
        startWith(setUp()),
        distinctUntilChanged(),
        tap(() => this.clear()),
        switchMap(({ trouble }) => outputsWith(trouble)),
        takeUntilDestroyed(),
      )
      .subscribe((output) => this.noteOutput(output));
  }

  sendLateEvent(): void {
    this.byHand.next(lateReading(Date.now()));
  }

  private noteEvent(event: StampedEvent<Reading>): void {
    this.count('events');
    this.events.update((marks) => withEvent(marks, event));
    this.raiseWatermark(event.content.sensor, watermarkAt(this.selection.running(), event.stamp.startTime, Date.now()));
  }

  private noteDrop(event: unknown): void {
    this.count('drops');
    this.events.update((marks) => marks.map((mark) => (mark.event === event ? { ...mark, isDropped: true } : mark)));
  }

  private noteOutput(output: Output): void {
    this.count('outputs');
    const isSession = [this.selection.running()].flat().at(-1)?.type === 'session';
    this.outputs.update((marks) => withOutput(marks, output, isSession));
    this.raiseWatermark(output.key, watermarkAfter(this.selection.running(), output));
  }

  private noteFailure({ message }: Error): void {
    this.failure.set(message);
    this.watermarks.set({});
  }

  private clear(): void {
    this.events.set([]);
    this.outputs.set([]);
    this.watermarks.set({});
    this.totals.set(NO_TOTALS);
  }

  /** It never goes back, not even when the policy changes. */
  private raiseWatermark(key: unknown, time: number | undefined): void {
    if (time === undefined) return;
    const isShared = watermarkKeyOf(this.selection.running()) === undefined;
    for (const sensor of SENSORS.filter((sensor) => isShared || sensor === key)) {
      this.watermarks.update((old) => ({ ...old, [sensor]: Math.max(old[sensor] ?? time, time) }));
    }
  }

  private count(what: keyof Scene['totals']): void {
    this.totals.update((totals) => ({ ...totals, [what]: totals[what] + 1 }));
  }
}
