import { Agenda } from '../../collections/agenda.js';
import type { CoreHost } from '../core-policy.js';
import type { Appointment, KeyedStore } from '../keys/store.js';
import type { KeyLane } from './lane.js';

/** When each key is to be woken or forgotten, on the silence clock. */
export class KeyTimers<In, Out> {
  readonly agenda = new Agenda<Appointment<KeyLane<In, Out>>>({ isCancellable: true });
  readonly #store: KeyedStore<KeyLane<In, Out>>;
  readonly #host: CoreHost<In, Out>;
  readonly #forgetAfter: number;

  /** `host` is what the keys' policies are handed. */
  constructor(store: KeyedStore<KeyLane<In, Out>>, host: CoreHost<In, Out>, forgetAfter: number) {
    this.#store = store;
    this.#host = host;
    this.#forgetAfter = forgetAfter;
  }

  /** Makes a lane's timer no later than its deadline. */
  set(lane: KeyLane<In, Out>): void {
    const deadline = this.#deadlineOf(lane);
    if (deadline >= (lane.timer?.time ?? Infinity)) return;
    this.cancel(lane);
    lane.timer = this.#store.book(this.agenda, deadline, lane);
  }

  cancel(lane: KeyLane<In, Out>): void {
    if (lane.timer) this.agenda.cancel(lane.timer.time, lane.timer);
    lane.timer = undefined;
  }

  /** Takes off the next lane that was due before now, or `'byNow'` also now. One whose deadline was put off is set anew. */
  takeDue(when: 'beforeNow' | 'byNow'): KeyLane<In, Out> | undefined {
    const { agenda } = this;
    const now = this.#host.now();
    while (when === 'byNow' ? agenda.firstTime() <= now : agenda.firstTime() < now) {
      const { item: lane, time } = agenda.take();
      lane.timer = undefined;
      if (this.#deadlineOf(lane) <= time) return lane;
      this.set(lane);
      this.#store.changed(lane);
    }
    return undefined;
  }

  isForgettable(lane: KeyLane<In, Out>): boolean {
    return this.#forgetAfter < Infinity && this.#forgetAt(lane) <= this.#host.now();
  }

  /** When a key's policy is to be woken, or else when the key is to be forgotten. */
  #deadlineOf(lane: KeyLane<In, Out>): number {
    const deadline = lane.policy.deadline(this.#host);
    return deadline < Infinity ? deadline : this.#forgetAt(lane);
  }

  #forgetAt({ policy: { eventTime }, isAwaited }: KeyLane<In, Out>): number {
    if (this.#forgetAfter === Infinity || isAwaited || !eventTime.isAtRest()) return Infinity;
    return eventTime.watermark.silentSince + this.#forgetAfter;
  }
}
