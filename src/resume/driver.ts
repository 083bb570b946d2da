import type { Observable, Subscriber } from 'rxjs';
import { LimitExceededError } from '../errors/errors.js';
import { labelled, labelledError, warn, type Named } from '../errors/label.js';
import { messageOf } from '../errors/show.js';
import { Driver } from '../operators/driver.js';
import type { Plan } from '../operators/plan.js';
import { DEFAULT_CAPACITY } from '../options/common.js';
import type { Ending } from '../runner/runner.js';
import { RunnerState } from '../runner/saved.js';
import { Item } from './item.js';
import { restoreOrHandOver } from './load.js';
import { meaningsOf } from './meaning.js';
import type { ResumeSettings } from './options.js';
import { onPageHidden } from './page.js';
import { Position } from './position.js';
import { SaveSchedule } from './schedule.js';
import { snapshotToText, type Snapshot } from './snapshot.js';
import { andThen, orElse } from './sooner-or-later.js';

/** A source that never lets a timer fire is saved too: the clock is looked at after this many steps. */
const STEPS_BETWEEN_LOOKS = 256;

/**
 * One subscription to `resumable`. It holds all steps back until the item has been read, saves between steps, and has
 * one way out, `#stop`, which lets go of the item.
 */
export class ResumingDriver extends Driver {
  private readonly plan: Plan;
  private readonly settings: ResumeSettings;
  private readonly label: Named;
  private readonly item: Item;
  private readonly state = new RunnerState(this.runner);
  private readonly schedule: SaveSchedule;
  private readonly position: Position;
  /** Outputs that came after the subscriber had gone. They are saved, and leave first the next time. */
  private readonly undelivered: unknown[] = [];
  /** `'refused'`: the item can't be used, and the steps that have waited for it come to nothing. */
  private phase: 'opening' | 'running' | 'refused' | 'stopped' = 'opening';
  private waitingInputs = 0;
  private hasSourceCompleted = false;
  private hasEmitted = false;
  private hasWarned = false;

  constructor(plan: Plan, settings: ResumeSettings, subscriber: Subscriber<unknown>) {
    super(plan, subscriber);
    this.plan = plan;
    this.settings = settings;
    this.label = { name: 'resumable', id: settings.name };
    this.schedule = new SaveSchedule(settings.saveEvery, this.clock);
    this.position = new Position(settings.positionOf, this.label);
    this.item = new Item(settings.storage, settings.name, {
      writeFailed: (error): void => this.#writeFailed(error),
      takenOver: (error): void => this.#fail(error),
    });
    this.runner.failWithSoundState = (error): void => this.step(() => this.#stop({ cause: 'error', error }));
  }

  override run(source: Observable<unknown>): void {
    this.holdSteps();
    this.subscriber.add(onPageHidden(() => this.#pageHidden()));
    this.subscriber.add(() => {
      this.item.isLive = false;
      this.step(() => this.#stop(undefined));
    });
    this.listenToSignals();
    this.step(() => this.#skipFirstSave());
    const opened = orElse(
      () => andThen(this.item.open(), (text) => this.#resumeFrom(text)),
      (error) => this.#refuse(error),
    );
    void andThen(opened, () => this.releaseSteps());
    this.listenToSource(source);
  }

  override push(value: unknown): void {
    super.push(value);
    if (this.phase !== 'opening' || ++this.waitingInputs <= DEFAULT_CAPACITY) return;
    const fault = `over ${DEFAULT_CAPACITY} inputs wait for the storage to answer. Let the source wait for savedPosition.`;
    this.subscriber.error(new LimitExceededError(labelled(this.label, fault)));
  }

  protected override take(value: unknown): void {
    try {
      if (this.phase === 'refused') return this.runner.stages[0]!.host.drop(value, 'error');
      if (!this.position.advanceTo(value)) return;
    } catch (error) {
      return this.#failNow(error);
    }
    this.runner.push(value);
  }

  protected override emit(output: unknown): void {
    this.hasEmitted = true;
    if (this.subscriber.closed) this.undelivered.push(output);
    else this.subscriber.next(output);
  }

  protected override endInput(ending: Ending): void {
    if (this.phase === 'refused' || this.runner.ending) return;
    if (ending.cause === 'error' || this.settings.keepAtComplete) return this.#stop(ending);
    this.hasSourceCompleted = true;
    this.runner.end(ending);
  }

  /** Steps go on after unsubscribing, so that the inputs that have come are in the last save. */
  protected override isRunning(): boolean {
    return this.phase !== 'stopped';
  }

  protected override rest(): void {
    if (!this.isRunning()) return;
    const isToBeSaved = !this.runner.isDone && !this.#mustKeepLastSave() && this.schedule.isDue(this.runner.steps);
    if (isToBeSaved) return this.step(() => this.#save());
    const { steps, hasHadTimer } = this.runner;
    // An operator with timers reads the clock at each input anyway, so it looks for a due save after each.
    const mayLookLater = this.schedule.isChangePending(steps) && !hasHadTimer;
    this.restAtStep = mayLookLater ? steps + STEPS_BETWEEN_LOOKS : steps;
    super.rest();
  }

  protected override deadline(): number {
    return Math.min(super.deadline(), this.#mustKeepLastSave() ? Infinity : this.schedule.dueAt);
  }

  protected override finish(ending: Ending): void {
    this.step(() => this.#stop(ending));
  }

  #resumeFrom(text: string | undefined): void {
    const snapshot =
      text === undefined ? undefined : restoreOrHandOver(text, this.plan, this.settings, this.runner, this.clock);
    this.phase = 'running';
    this.position.value = snapshot?.position;
    for (const output of snapshot?.undelivered ?? []) this.emit(output);
  }

  #refuse(error: unknown): void {
    this.phase = 'refused';
    this.step(() => this.#stop({ cause: 'error', error }));
  }

  /** What the signals say at the start they will say again, so that alone is nothing to save. */
  #skipFirstSave(): void {
    const startsNow = this.plan.stages.some((stage) => stage.startsNow);
    const hasNewStart = this.runner.stages.some(({ policy }) => policy.hasNewStart);
    if (!this.hasEmitted && !startsNow && !hasNewStart) this.schedule.saved(this.runner.steps);
  }

  /** So it is after a failure of the operator's own. One within a nested runner shows at first as an end that the source never had. */
  #mustKeepLastSave(): boolean {
    const { ending } = this.runner;
    return this.phase === 'refused' || (ending !== undefined && (ending.cause === 'error' || !this.hasSourceCompleted));
  }

  /** While a timer is set, silence may be counted, which is a change with no step. */
  #isWorthSaving(): boolean {
    const hasChanged = !this.schedule.isSaved(this.runner.steps) || this.runner.deadline < Infinity;
    return hasChanged && !this.#mustKeepLastSave();
  }

  #pageHidden(): void {
    this.schedule.pageHidden();
    this.step(() => {
      if (this.#isWorthSaving()) this.#save();
    });
  }

  /** False if the state holds something that can't be saved, for which the operator has failed. */
  #save(): boolean {
    const { runner } = this;
    let text: string;
    try {
      const snapshot: Snapshot = {
        meanings: meaningsOf(runner),
        ...this.state.save(),
        position: this.position.value,
        undelivered: this.undelivered.length ? this.undelivered : undefined,
      };
      text = snapshotToText(snapshot, this.item.owner);
    } catch (error) {
      if (this.subscriber.closed) this.#report(labelledError(this.label, error));
      this.#failNow(error);
      return false;
    }
    this.schedule.saved(runner.steps);
    this.item.write(text);
    return true;
  }

  /** `undefined` is for unsubscribing. */
  #stop(ending: Ending | undefined): void {
    if (this.runner.isDone && !this.#mustKeepLastSave() && !this.undelivered.length) {
      this.item.remove();
    } else if (this.#isWorthSaving()) {
      const hasSaved = this.#save();
      // The runner has failed, and `finish` will come here again once it has let out what it can.
      if (!hasSaved && ending) return;
    }
    this.phase = 'stopped';
    this.alarm.set(Infinity);
    const closed = this.item.close();
    if (ending?.cause === 'error') this.subscriber.error(ending.error);
    void andThen(closed, () => this.#afterClosing(ending));
  }

  /** The last write may have found that the item has another user. */
  #afterClosing(ending: Ending | undefined): void {
    const takeover = this.item.takeover;
    if (!takeover) return this.subscriber.complete();
    if (!this.subscriber.closed) return this.subscriber.error(takeover);
    const hasBeenTold = ending?.cause === 'error' && ending.error === takeover;
    if (!hasBeenTold) this.#report(takeover);
  }

  #writeFailed(error: unknown): void {
    this.schedule.failed();
    this.#report(error);
    // An empty step, after which the alarm is set for the next try.
    this.step(() => {});
  }

  #report(error: unknown): void {
    const { onError } = this.settings;
    try {
      if (onError) return void onError(error);
    } catch (fault) {
      if (this.isRunning()) return this.#fail(fault);
    }
    if (this.hasWarned) return;
    this.hasWarned = true;
    warn(this.label, `failed to save. Use onError to see each fault. ${messageOf(error)}`);
  }

  #fail(error: unknown): void {
    this.step(() => this.#failNow(error));
  }

  #failNow(error: unknown): void {
    this.runner.fail(labelledError(this.label, error));
  }
}
