// Scripts in which descriptions of every type take over from one another.
import fc from 'fast-check';
import { parsePolicy } from '../../src/config/index.js';
import { between } from '../support/property.js';
import { eventsOf, scripts, type Step } from '../support/scripts.js';

type Model = Record<string, fc.Arbitrary<unknown>>;

function isValid(description: unknown): boolean {
  try {
    return Boolean(parsePolicy(description));
  } catch {
    return false;
  }
}

const stage = (type: string, required: Model, ...optional: Model[]): fc.Arbitrary<object> =>
  fc.record(Object.assign({ type: fc.constant(type), ...required }, ...optional), {
    requiredKeys: ['type', ...Object.keys(required)],
    noNullPrototype: true,
  });

const short = between(1, 25);
const few = between(1, 4);
const keyed = { keyBy: fc.constantFrom('key', ['key', 'nothing']) };
const aggregated = {
  aggregate: fc.constantFrom(
    { op: 'count' },
    { op: 'increase', field: 'id' },
    { last: { op: 'last', field: 'id' }, top: { op: 'top', field: 'key', n: 1 } },
  ),
};
const timing = {
  watermark: fc.constantFrom('events', 'clock', 'key', 'previous'),
  maxOutOfOrder: short,
  idleTimeout: between(1, 10),
};
const grid = { emitEmpty: fc.boolean(), emitEarly: between(0, 9), allowedLateness: short };

/** Each is valid behind a stage with a watermark. */
const anyStage = fc.oneof(
  ...[
    stage('counting', { size: few }, keyed, aggregated, { maxWait: short }),
    stage('selectNext', {}, keyed),
    stage('batch', { size: few }, keyed, { maxWait: short }),
    stage('temporal', { windowLength: short }, keyed, aggregated, timing),
    stage('temporal', { windowLength: short }, keyed, timing, grid, { windowStart: fc.constant('now') }),
    stage('calendar', { unit: fc.constant('hour') }, keyed, timing),
    stage('session', { gap: short }, keyed, timing, { maxLength: short }),
    stage('trailing', { span: short }, keyed, timing),
    stage('sort', {}, timing),
    stage('filter', { where: fc.constant({ field: 'key', ne: 'c' }) }),
    stage('rateLimit', { limit: few, per: short }, keyed),
    stage('dedupe', { within: short }, keyed),
  ].map((each) => each.filter((description) => isValid([{ type: 'sort' }, description]))),
  { weight: 5, arbitrary: stage('delay', { delay: between(1, 60) }, keyed) },
);

const description = fc.array(anyStage, { minLength: 1, maxLength: 3 }).filter(isValid);

export interface ChangingScript {
  readonly first: unknown;
  readonly steps: readonly (Step | { readonly description: unknown })[];
}

/** A script's marks are changes of description. It begins with an event, since until then nothing need be saved. */
export const changingScripts: fc.Arbitrary<ChangingScript> = fc
  .tuple(
    fc.array(description, { minLength: 2, maxLength: 4 }),
    scripts().filter((steps) => eventsOf(steps).length > 0),
  )
  .map(([descriptions, steps]) => ({
    first: descriptions[0],
    steps: steps
      .slice(steps.findIndex((step) => 'event' in step))
      .map((step) =>
        'mark' in step ? { description: descriptions[Math.abs(step.mark) % descriptions.length] } : step,
      ),
  }));
