import { Timeline } from '../../collections/timeline.js';
import type { Signals } from '../../options/common.js';
import type { CorePolicy } from '../../policies/core-policy.js';
import { Alarm } from '../../time/alarm.js';
import type { Clock } from '../../time/clock.js';
import type { EventBufferSettings } from './options.js';
import type { EventQueue, Moment } from './queue.js';
import { Runs } from './runs.js';
import { SignalListener } from './signals.js';

/** Signals wait behind the events that came before them. Past this many, those events go to the policy unasked. */
const MOST_WAITING_SIGNALS = 1000;

/**
 * Hands events to the policy only when a window is wanted, since until then `take()` may have them and a sorted queue
 * may reorder them. The policy then catches up: it meets events, signals, deadlines and stops in the order, and at the
 * times, that they came. So the windows don't depend on when they are asked for.
 */
export class Feeder {
  readonly runs: Runs;
  readonly #queue: EventQueue;
  readonly #clock: Clock;
  readonly #changed: () => void;
  readonly #alarm: Alarm;
  /** Notes of what has happened besides events, which the policy has yet to meet. */
  readonly #backlog = new Timeline<{ readonly moment: Moment; readonly apply: () => void }>();
  /** The time as the policy is told it. */
  #told = { now: -Infinity, setBack: 0 };
  #signals: SignalListener | undefined;
  #turn = 0;
  #hasRung = false;
  /** When a timer for the policy's deadline would have fired. */
  #ringsAt = Infinity;

  constructor(queue: EventQueue, settings: EventBufferSettings, clock: Clock, changed: () => void) {
    this.#queue = queue;
    this.runs = new Runs(settings, { now: (): number => this.#told.now, setBack: (): number => this.#told.setBack });
    this.#clock = clock;
    this.#changed = changed;
    this.#alarm = new Alarm(clock, () => {
      this.#hasRung = true;
      changed();
    });
  }

  /** Whether only another event, or a stop, could bring a window or free some room. */
  get isSpent(): boolean {
    const { hasResult, deadline } = this.runs;
    return !this.#queue.size && !this.#backlog.size && !hasResult && deadline === Infinity && !this.#signals?.isOpen;
  }

  present(): Moment {
    return { turn: this.#turn++, now: this.#clock.now(), setBack: this.#clock.setBack() };
  }

  start(policy: CorePolicy): void {
    this.#record(() => this.runs.begin(policy));
    if (policy.signals) this.#listenTo(policy.signals);
    this.#changed();
  }

  stop(): void {
    this.#signals?.close();
    this.#record(() => this.runs.end());
  }

  /** Takes the policy one step toward the present. False if there was none to take. */
  step(isWindowWanted: boolean): boolean {
    const { runs } = this;
    const oldest = this.#queue.oldest();
    const note = this.#backlog.firstTime() < (oldest?.turn ?? Infinity) ? this.#backlog.first() : undefined;
    const isFlooded = this.#backlog.size > MOST_WAITING_SIGNALS && this.#signals?.isOpen;
    if (!isWindowWanted && !note && !isFlooded) return false;

    // A policy that holds its end back meets nothing more but time.
    const next = runs.isEnding ? undefined : (note?.moment ?? oldest);
    const before = runs.deadline;
    if (!this.#passTimeUntil(next ?? this.present())) {
      if (!next) return false;
      if (note) this.#applyNote();
      else this.#pushEvent();
    }
    if (runs.deadline !== before) this.#planRing();
    return true;
  }

  /** Sets the timer, which is needed only while a window is wanted. */
  rest(isWindowWanted: boolean): void {
    this.#alarm.set(isWindowWanted ? this.runs.deadline : Infinity);
  }

  #listenTo(signals: Signals<unknown>): void {
    const receive = (apply: () => void): void => {
      this.#record(apply);
      this.#changed();
    };
    this.#signals = new SignalListener({
      next: (value): void => receive(() => this.runs.signal(value)),
      error: (error): void => receive(() => this.runs.signalsFailed(error)),
      // The policy is told nothing, but a call that waited for a signal may now have to fail.
      complete: (): void => receive(() => {}),
    });
    this.#signals.listenTo(signals);
  }

  /** Lets the policy meet one thing that time alone did before `moment`. False if there is none. */
  #passTimeUntil({ now, setBack }: Moment): boolean {
    const hasRung = this.#hasRung && this.runs.deadline <= now;
    this.#hasRung = false;
    // Not on a tie: an event may have been stamped just before the deadline, in the same tick as its add.
    if (!hasRung && this.#ringsAt >= now) return false;
    this.#advanceTo({ now: hasRung ? now : this.#ringsAt, setBack });
    this.runs.wake();
    this.#planRing();
    return true;
  }

  /** A timer takes a tick even for a deadline that has passed, so it never fires inside a burst of adds. */
  #planRing(): void {
    this.#ringsAt = Math.max(this.runs.deadline, this.#told.now + 1);
  }

  #applyNote(): void {
    const { moment, apply } = this.#backlog.shift();
    this.#advanceTo(moment);
    apply();
  }

  #pushEvent(): void {
    const { event, moment } = this.#queue.shift();
    this.#advanceTo(moment);
    this.runs.push(event);
  }

  #record(apply: () => void): void {
    const moment = this.present();
    this.#backlog.push(moment.turn, { moment, apply });
  }

  /** A sorted queue gives out moments in any order, and the policy's time never goes back. */
  #advanceTo({ now, setBack }: Omit<Moment, 'turn'>): void {
    this.#told = { now: Math.max(this.#told.now, now), setBack: Math.max(this.#told.setBack, setBack) };
  }
}
