import type { Time } from '../time/time.js';
import type { CoreHost, CorePolicy } from './core-policy.js';

/** Gives one output for each input at once, and holds nothing. */
export class StatelessPolicy<In, Out> implements CorePolicy<In, Out> {
  readonly type = 'stateless';
  readonly isTimed = false;
  readonly #convert: (input: In, time: Time) => Out;

  constructor(convert: (input: In, time: Time) => Out) {
    this.#convert = convert;
  }

  size(): number {
    return 0;
  }

  push(input: In, host: CoreHost<In, Out>): void {
    host.emit(this.#convert(input, host));
  }

  flush(): void {}
}
