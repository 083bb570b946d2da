import { Subject, Subscription, type OperatorFunction, type SchedulerLike } from 'rxjs';

interface Timer {
  readonly due: number;
  readonly fire: () => void;
}

/** A scheduler whose timers go by its uptime, and whose clock can part from that. Equal timers fire as they were set. */
export class Machine implements SchedulerLike {
  uptime = 0;
  /** The most timers that were ever pending together. */
  mostTimers = 0;
  /** How late the next timer will be. */
  lateness = (): number => 0;
  readonly #timers = new Set<Timer>();

  constructor(private clockAtBoot = 0) {}

  get timers(): number {
    return this.#timers.size;
  }

  now(): number {
    return this.clockAtBoot + this.uptime;
  }

  schedule(work: (state: never) => void, wait = 0, state?: unknown): Subscription {
    const action = new Subscription(() => this.#timers.delete(timer));
    const timer = { due: this.uptime + wait + this.lateness(), fire: () => work.call(action, state as never) };
    this.#timers.add(timer);
    this.mostTimers = Math.max(this.mostTimers, this.timers);
    return action;
  }

  /** Lets time pass, and fires the timers. */
  pass(ms: number): void {
    this.#runUntil(this.uptime + ms, true);
  }

  /** The same, but what is done next comes before the timers of that last instant. */
  approach(ms: number): void {
    this.#runUntil(this.uptime + ms, false);
  }

  /** Keeps the thread busy: time passes, and no timer can fire. */
  block(ms: number): void {
    this.uptime += ms;
  }

  /** Moves the clock alone, as sleep does, or a correction. */
  jump(ms: number): void {
    this.clockAtBoot += ms;
  }

  #runUntil(until: number, isInclusive: boolean): void {
    for (let fired = 0; this.timers; fired++) {
      if (fired > 100_000) throw new Error('The timer fires without end.');
      const timer = [...this.#timers].reduce((first, other) => (other.due < first.due ? other : first));
      if (isInclusive ? timer.due > until : timer.due >= until) break;
      this.#timers.delete(timer);
      this.uptime = Math.max(this.uptime, timer.due);
      timer.fire();
    }
    this.uptime = Math.max(this.uptime, until);
  }
}

/** An operator on a machine, between a source that is fed by hand and a record of all that comes out. */
export class Trial<In, Out> {
  readonly source = new Subject<In>();
  readonly subscription: Subscription;
  readonly values: Out[] = [];
  /** The clock's reading when each of `values` came out. */
  readonly times: number[] = [];
  readonly drops: [In, string][] = [];
  /** `'complete'`, or the error as text. */
  end: string | undefined;
  endedAt: number | undefined;

  constructor(
    create: (wiring: { scheduler: Machine; onDrop(value: In, reason: string): void }) => OperatorFunction<In, Out>,
    readonly machine = new Machine(),
  ) {
    const operator = create({ scheduler: machine, onDrop: (value, reason) => this.drops.push([value, reason]) });
    this.subscription = this.source.pipe(operator).subscribe({
      next: (value) => {
        this.values.push(value);
        this.times.push(machine.now());
      },
      complete: () => ([this.end, this.endedAt] = ['complete', machine.now()]),
      error: (error) => ([this.end, this.endedAt] = [String(error), machine.now()]),
    });
  }

  /** Feeds each input. No timer fires. */
  send(...inputs: In[]): this {
    for (const input of inputs) this.source.next(input);
    return this;
  }

  pass(ms: number): this {
    this.machine.pass(ms);
    return this;
  }

  block(ms: number): this {
    this.machine.block(ms);
    return this;
  }

  jump(ms: number): this {
    this.machine.jump(ms);
    return this;
  }

  complete(): this {
    this.source.complete();
    return this;
  }
}

/** Each output with its time, as in `a@0 b@10`. */
export function timeline({ values, times }: { values: readonly unknown[]; times: readonly number[] }): string {
  return values.map((value, index) => `${String(value)}@${times[index]}`).join(' ');
}
