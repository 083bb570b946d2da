import type { KeyTable } from '../collections/key-table.js';
import { Lowest } from '../collections/lowest.js';
import { Queue } from '../collections/queue.js';
import type { Starts } from '../policies/core-policy.js';
import type { KeyTimes } from '../policies/watermark/event-time.js';
import { NOTHING_WANTED, want, wantedBy } from '../policies/watermark/wanted.js';
import type { Stage } from './stage.js';

interface Link {
  readonly stage: Stage;
  readonly keyTimes: KeyTimes | undefined;
  /** Not there for the last link, whose output watermark nobody asks for. */
  readonly starts: StartsByKey | undefined;
  /** With `keyTimes`: what it last told of each key. That stands once it has ended, since a last flush closes no window. */
  readonly told: KeyTable<KeyMark>;
}

/** A key's output watermark, and whether silence has moved it there. */
interface KeyMark {
  readonly mark: number;
  readonly isByTime: boolean;
}

const UNKNOWN: KeyMark = { mark: -Infinity, isByTime: false };

/**
 * The relay for a stage with `watermark: 'key'` and those that follow it: it hands on each key's own output watermark.
 * Its work follows the keys that have changed.
 */
export class KeyRelay {
  readonly #links: readonly Link[];
  readonly #leader: KeyTimes;
  /** The keys that have changed since the last update, each once. */
  readonly #changed = new Queue<unknown>();
  readonly #isChanged: KeyTable<true>;
  /** Those that have to wait until a user's policy is empty, since it doesn't tell what it holds. Each is there once. */
  readonly #blocked = new Queue<unknown>();
  readonly #isBlocked: KeyTable<true>;

  /** One for each stage with `'key'` that has followers. */
  static allOf(stages: readonly Stage[]): KeyRelay[] {
    const chains: Stage[][] = [];
    let chain: Stage[] | undefined;
    let between: Stage[] = [];
    for (const stage of stages) {
      const { eventTime, keyTimes } = stage.policy;
      between.push(stage);
      if (!eventTime) continue;
      if (eventTime.watermark.source === 'previous') {
        chain?.push(...between);
      } else {
        chain = keyTimes ? [stage] : undefined;
        if (chain) chains.push(chain);
      }
      between = [];
    }
    return chains.filter(({ length }) => length > 1).map((each) => new KeyRelay(each));
  }

  private constructor(stages: readonly Stage[]) {
    this.#leader = stages[0]!.policy.keyTimes!;
    this.#isChanged = this.#leader.createTable();
    this.#isBlocked = this.#leader.createTable();
    const onChange = (key: unknown): void => this.#noteChange(key);
    this.#links = stages.map((stage, index) => {
      const { policy } = stage;
      const starts = index < stages.length - 1 ? new StartsByKey(this.#leader.createTable(), onChange) : undefined;
      if (starts) policy.reportStarts?.(starts);
      policy.keyTimes?.watchKeys(onChange);
      return { stage, keyTimes: policy.keyTimes, starts, told: this.#leader.createTable<KeyMark>() };
    });
  }

  update(): void {
    if (this.#blocked.size && !this.#links.some(isOpaque)) this.#unblock();
    while (this.#changed.size) {
      const key = this.#changed.shift();
      this.#handOn(key);
      this.#tellWhatIsWanted(key);
      // Last, since those steps are changes too.
      this.#isChanged.delete(key);
    }
  }

  #noteChange(key: unknown): void {
    if (this.#isChanged.get(key)) return;
    this.#isChanged.set(key, true);
    this.#changed.push(key);
  }

  #block(key: unknown): void {
    if (this.#isBlocked.get(key)) return;
    this.#isBlocked.set(key, true);
    this.#blocked.push(key);
  }

  #unblock(): void {
    while (this.#blocked.size) {
      const key = this.#blocked.shift();
      this.#isBlocked.delete(key);
      this.#noteChange(key);
    }
  }

  #handOn(key: unknown): void {
    let given = UNKNOWN;
    for (const link of this.#links) {
      if (isOpaque(link)) return this.#block(key);
      const { stage, keyTimes } = link;
      const { mark, isByTime } = given;
      const time = keyTimes?.timeOf(key);
      if (time && mark > time.watermark.value) stage.run(() => keyTimes!.advanceKey(key, mark, isByTime));
      given = outputOf(link, key, given);
    }
  }

  /** As the relay does for one watermark. A key that the leader then forgets is forgotten by all. */
  #tellWhatIsWanted(key: unknown): void {
    let wanted = NOTHING_WANTED;
    let isOnItsWay = false;
    for (const link of [...this.#links].reverse()) {
      const time = link.keyTimes?.timeOf(key);
      if (!link.keyTimes) isOnItsWay ||= link.starts!.earliestOf(key) < Infinity || isOpaque(link);
      if (!time) continue;
      want(time, wanted);
      wanted = link.stage.state === 'running' ? wantedBy(time) : NOTHING_WANTED;
    }
    this.#links[0]!.stage.run(() => this.#leader.rescheduleKey(key, isOnItsWay));
    if (this.#leader.timeOf(key) || this.#links[0]!.stage.state !== 'running') return;
    for (const { keyTimes, told } of this.#links) {
      keyTimes?.forgetKey(key);
      told.delete(key);
    }
  }
}

/** What a link hands on for a key, when it has been `given` that. */
function outputOf({ stage, keyTimes, starts, told }: Link, key: unknown, given: KeyMark): KeyMark {
  if (!starts) return given;
  if (keyTimes && stage.state !== 'running') return told.get(key) ?? given;
  const time = keyTimes?.timeOf(key);
  const output = {
    mark: Math.min(time ? time.earliestJoinable() : given.mark, starts.earliestOf(key)),
    isByTime: time ? time.watermark.wasMovedByTime : given.isByTime,
  };
  if (time) told.set(key, output);
  return output;
}

function isOpaque({ stage }: Link): boolean {
  return !stage.policy.reportStarts && stage.size > 0;
}

/** The starts of what a stage holds, by key. */
class StartsByKey implements Starts {
  readonly #byKey: KeyTable<Lowest>;
  readonly #onChange: (key: unknown) => void;

  constructor(table: KeyTable<Lowest>, onChange: (key: unknown) => void) {
    this.#byKey = table;
    this.#onChange = onChange;
  }

  earliestOf(key: unknown): number {
    return this.#byKey.get(key)?.value ?? Infinity;
  }

  add(start: number, key: unknown): void {
    if (!this.#byKey.get(key)) this.#byKey.set(key, new Lowest());
    this.#byKey.get(key)!.add(start);
  }

  remove(start: number, key: unknown): void {
    this.#byKey.get(key)?.remove(start);
    if (this.earliestOf(key) === Infinity) this.#byKey.delete(key);
    this.#onChange(key);
  }
}
