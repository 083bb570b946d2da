import { startOf } from '../events/event.js';
import type { CommonSettings } from '../options/common.js';
import type { CorePolicy } from '../policies/core-policy.js';
import type { Role } from '../policies/policy-type.js';
import type { Likeness } from './inheritance.js';
import type { Place } from './places.js';
import type { Runner } from './runner.js';
import { Stage } from './stage.js';

/** A stage that is to take over. */
export interface Successor extends Likeness {
  readonly policy: CorePolicy;
  readonly role: Role;
  /** What it was made from, as data. */
  readonly description: unknown;
  /** The same text for stages that do the same. */
  readonly identity: string;
}

/** Where a stage stands. */
export interface Placing {
  /** Its number among all the stages that the runner has had. */
  readonly serial: number;
  readonly place: Place;
  /** For a delay: the latest time of the events that have got past it. */
  readonly latestGone: number;
}

/** An adapter may have stages of its own kind, as the command does to count their events. */
export type CreateStage = (runner: Runner, successor: Successor, placing: Placing) => PlacedStage;

/** A stage that can be replaced. */
export class PlacedStage extends Stage implements Placing {
  readonly role: Role;
  readonly isDelay: boolean;
  readonly description: unknown;
  readonly likeness: Likeness;
  readonly serial: number;
  place: Place;
  latestGone: number;

  constructor(
    runner: Runner,
    successor: Successor,
    { serial, place, latestGone }: Placing,
    settings: CommonSettings = successor.policy.settings ?? {},
  ) {
    const { policy, role, description, keyIdentity, aggregateIdentity } = successor;
    super(runner, policy, settings);
    this.role = role;
    this.isDelay = role === 'delay';
    this.description = description;
    this.likeness = { keyIdentity, aggregateIdentity };
    this.serial = serial;
    this.place = place;
    this.latestGone = latestGone;
  }

  protected override emit(output: unknown): void {
    if (this.isDelay) this.latestGone = Math.max(this.latestGone, startOf(output) ?? -Infinity);
    super.emit(output);
  }
}
