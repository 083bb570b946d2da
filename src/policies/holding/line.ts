import { DEFAULT_CAPACITY } from '../../options/common.js';
import type { CoreHost } from '../core-policy.js';
import { HoldingPolicy } from './holding.js';
import type { HoldingSettings } from './options.js';

export type LineHost = CoreHost<unknown, unknown>;

/** A value that waits, with whatever its policy knows of it. */
export interface Waiter {
  readonly value: unknown;
}

/** A holding policy whose values wait in the order of their arrival. */
export abstract class LinePolicy<W extends Waiter, S extends HoldingSettings> extends HoldingPolicy<unknown, S> {
  abstract readonly line: { readonly size: number };

  /** Puts a value at the end of the line. */
  protected abstract hold(waiter: W, host: LineHost): void;
  /** Removes the first in line. There must be one. */
  protected abstract takeOldest(): W;

  size(): number {
    return this.line.size;
  }

  take(): unknown {
    return this.takeOldest().value;
  }

  protected discard(): void {
    while (this.line.size) this.takeOldest();
  }

  /** Holds a value that has to wait, as far as `overflow` lets it. */
  protected enqueue(waiter: W, host: LineHost): void {
    const { overflow = 'error', capacity = DEFAULT_CAPACITY } = this.settings;
    const overflows = overflow !== 'error' && this.line.size >= capacity;
    if (overflows && overflow === 'dropNewest') return host.drop(waiter.value, 'overflow');
    this.hold(waiter, host);
    if (overflows && overflow === 'dropOldest') host.drop(this.takeOldest().value, 'overflow');
    if (overflows && overflow === 'releaseOldest') this.releaseOldest(host);
  }

  protected releaseOldest(host: LineHost): void {
    host.emit(this.takeOldest().value);
  }
}
