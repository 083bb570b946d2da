// What our own policies and the runner know of each other, beyond the public `Policy` and `PolicyHost`.
import type { InputError } from '../errors/errors.js';
import type { DropReason, Signals } from '../options/common.js';
import type { EndCause, Policy, PolicyHost } from './policy.js';
import type { Saver } from './saving/saver.js';
import type { EventTime, KeyTimes } from './watermark/event-time.js';

export interface CoreHost<In, Out> extends PolicyHost<In, Out> {
  /** `cause` is why the input is invalid, if it is. */
  drop(input: In, reason: DropReason, cause?: InputError): void;
  /** Reports an input that lies in no window by design. That is no drop. */
  skip?(input: In): void;
  /** The system clock's reading at the start, the same for all stages. Ask from `start`. */
  startedAt?(): number;
  readonly supervisor?: Supervisor;
  /** Asks for no more input, while what is held goes on leaving. */
  stopInput?(): void;
  /** Throws the error, unless the state is saved: then the stream fails, and what is held stays for the next run. */
  failWithSoundState?(error: unknown): void;
}

/** An adapter that has a say in all stages, also those within a nested runner. */
export interface Supervisor {
  /** Whether an invalid input is dropped, whatever `ifInvalid` says. */
  readonly dropsInvalid: boolean;
  /** It is told beside a stage's `onDrop`, and in place of the warning. */
  dropped(value: unknown, reason: DropReason, cause: Error | undefined): void;
  /** Sees each input of each stage first. What it throws fails the stage. */
  inspect(policy: CorePolicy, input: unknown): void;
  stagesChanged(): void;
}

/** Is told the start of each thing that a policy takes in and lets go of, and the key that it will leave with. */
export interface Starts {
  add(start: number, key: unknown): void;
  remove(start: number, key: unknown): void;
}

export interface CorePolicy<In = unknown, Out = unknown> extends Policy<In, Out> {
  /** Whose saved form its state has: a row of the table in `types.ts`, or of `CODE_ONLY` there. */
  readonly type: string;
  /** Until this is true it has no deadline, and isn't asked for one. */
  readonly isTimed: boolean;
  /** Called once, before anything else. */
  start?(host: CoreHost<In, Out>): void;
  size(): number;

  /**
   * When its timer is late, a policy is woken before its end and before it would go over `capacity`. With this it is
   * not, and deals with those itself. What a late timer means for an input is always for its `push` to say.
   */
  readonly skipsCatchUp?: boolean;
  /** How much of `size()` doesn't count toward `capacity`: what a late timer has left, or what is being sent. */
  exemptSize?(): number;
  /** How much of `size()` is keys that only a later input sweeps out. In a buffer, they must not keep that input out. */
  rememberedSize?(): number;
  /**
   * Takes a signal that comes in the middle of a step, as from within `emit`, and so must emit nothing. Unless it returns
   * true, `signal` gets the same one once the step is over.
   */
  interrupt?(signal: unknown): boolean;
  /** Its `signals` have ended. If they failed, `end` follows. */
  signalsEnded?(cause: EndCause, host: CoreHost<In, Out>): void;
  /** For each of its values, `flushNow` is called. */
  readonly flushOn?: Signals<unknown>;
  /** Lets out all that is held as if it were due, and goes on. */
  flushNow?(host: CoreHost<In, Out>): void;
  /** There if it has stages within it: those that an input goes through. */
  innerPolicies?(): readonly CorePolicy[];
  /** There if it only wraps a policy of ours that a user has handed back. */
  readonly core?: CorePolicy<In, Out>;
  /** For live config: a description has taken over from another, or has `windowStart: 'now'`. That is worth saving. */
  readonly hasNewStart?: boolean;
  /** There if the table of types has no saver for it. */
  createSaver?(): Saver;
  /** In a change of policy, after its start: takes over what one of its own type holds and remembers. */
  inherit?(predecessor: this, hasSameKeys: boolean, host: CoreHost<In, Out>): void;
  /** Whether it needs `stepEnded`, which is called once all that an input or a wake has caused is done. */
  readonly countsSilence?: boolean;
  stepEnded?(host: CoreHost<In, Out>): void;
  /** Completes the sentence "Raise capacity, or …". */
  adviseOnCapacity?(): string;
  /** What the warning for a drop says of its cause and its cure. */
  explainDrop?(input: In, reason: DropReason, host: CoreHost<In, Out>): string;

  // Its output watermark is the earliest start of anything that it holds, or of any window that an event could still
  // join. These tell the one and the other.
  /** Tells `starts` of what it holds now, and from then on of each change. Several may ask, and all are told. */
  reportStarts?(starts: Starts): void;
  /** There if it has a watermark of its own. */
  readonly eventTime?: EventTime;
  /** There too if each key has its own. */
  readonly keyTimes?: KeyTimes;
}
