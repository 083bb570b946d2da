import type { CoreHost, CorePolicy } from '../core-policy.js';
import type { FilterSettings } from './options.js';

/** Passes on at once what meets its condition, and skips the rest. It holds nothing. */
export class FilterPolicy implements CorePolicy {
  readonly type = 'filter';
  readonly isTimed = false;
  readonly settings: FilterSettings;

  constructor(settings: FilterSettings) {
    this.settings = settings;
  }

  size(): number {
    return 0;
  }

  push(input: unknown, host: CoreHost<unknown, unknown>): void {
    if (this.settings.where(input)) host.emit(input);
    else host.skip?.(input);
  }

  flush(): void {}
}
