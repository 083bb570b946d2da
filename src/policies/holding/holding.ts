import type { Agenda } from '../../collections/agenda.js';
import { startOf, type AnyWindow } from '../../events/event.js';
import type { CoreHost, CorePolicy, Starts } from '../core-policy.js';
import { drain, endMode } from '../flush.js';
import type { EndCause } from '../policy.js';
import type { HoldingSettings } from './options.js';

/** A policy that holds values and hands them on unchanged. By default they go on waiting when the input ends. */
export abstract class HoldingPolicy<T, S extends HoldingSettings> implements CorePolicy<T, T> {
  abstract readonly type: string;
  abstract readonly isTimed: boolean;
  readonly settings: S;

  constructor(settings: S) {
    this.settings = settings;
  }

  abstract push(value: T, host: CoreHost<T, T>): void;
  abstract size(): number;
  /** Removes the value that is next in turn. There must be one. */
  abstract take(): T;
  /** Lets go of the values that wait, without a word. */
  protected abstract discard(host: CoreHost<T, T>): void;

  flush(host: CoreHost<T, T>): void {
    while (this.size()) host.emit(this.take());
  }

  end(cause: EndCause, host: CoreHost<T, T>): boolean {
    const mode = endMode(this.settings, cause) ?? 'wait';
    if (cause === 'abort') {
      drain(
        () => this.size() > 0,
        () => host.drop(this.take(), 'error'),
      );
    } else if (mode === 'flush') {
      this.flush(host);
    } else if (mode === 'discard') {
      this.discard(host);
    }
    return true;
  }

  adviseOnCapacity(): string {
    return 'choose with overflow what gives way';
  }
}

/** Keeps `starts` told of the values on an agenda. */
export function reportStartsOn<Item>(agenda: Agenda<Item>, valueOf: (item: Item) => unknown, starts: Starts): void {
  agenda.watch({
    added: (_, item) => tellStart(starts, 'add', valueOf(item)),
    removed: (_, item) => tellStart(starts, 'remove', valueOf(item)),
  });
}

/** Tells `starts` of a value that is now held, or is no longer. */
export function tellStart(starts: Starts, change: keyof Starts, value: unknown): void {
  starts[change](startOf(value) ?? Infinity, (value as Partial<AnyWindow> | undefined)?.key);
}
