import * as v from 'valibot';
import { PolicyError, policyError, type PolicyIssue } from '../../errors/errors.js';
import { labelled } from '../../errors/label.js';
import { checkOptions, type Fault } from '../../options/check.js';
import { isRecord, oneOf, refusal } from '../../options/rules.js';
import { TYPE_NAMES, TYPES } from '../../policies/types.js';
import {
  hasWatermark,
  identityOf,
  isWindow,
  keyLeaderOf,
  type PolicyDescription,
  type StageDescription,
} from '../description.js';
import { FIELD_NAMES } from '../fields.js';
import { stageSchema } from '../schema.js';
import { isByName } from './by-name.js';
import { checkExtent, MAX_STAGES } from './limits.js';
import { checkLookBack } from './look-back.js';
import { adviceOn, byRealName, wordOf } from './names.js';
import { canonicalStage, type DurationUnit } from './spelling.js';

export interface ParseOptions {
  /** What a duration without a unit counts. The JSON of Go's `go-streaming` needs `'ns'`. Default: milliseconds. */
  readonly durationUnit?: 'ms' | 'ns';
}

/** An app's own `setGlobalConfig` would otherwise decide these. */
const EVERY_FAULT = { abortEarly: false, abortPipeEarly: false };

/** The message lists no more faults than this. `issues` has them all. */
const FAULTS_SHOWN = 20;

/**
 * Checks a policy that is already an object, and returns it in canonical form.
 * Throws a `PolicyError` whose `issues` list every fault.
 *
 * @example
 * parsePolicy({ type: 'Temporal', window_length: 90_000 }) // { type: 'temporal', windowLength: '1m30s' }
 */
export function parsePolicy(value: unknown, options?: ParseOptions): PolicyDescription {
  return parse(value, durationUnitOf('parsePolicy', options) ?? 'ms');
}

export function durationUnitOf(name: string, options: ParseOptions | undefined): ParseOptions['durationUnit'] {
  return checkOptions<ParseOptions>({ name, rules: { durationUnit: oneOf('ms', 'ns') } }, [options]).durationUnit;
}

export function parse(value: unknown, unit: DurationUnit): PolicyDescription {
  checkExtent(value);
  const isPipeline = Array.isArray(value);
  if (isPipeline && !(value.length && value.length <= MAX_STAGES)) {
    throw policyError(`A pipeline must have from 1 to ${MAX_STAGES} policies; got ${value.length}.`);
  }

  const issues: PolicyIssue[] = [];
  const lines: string[] = [];
  const reporterFor =
    (index: number): Report =>
    (within, message, id) => {
      const path = [isPipeline && `[${index}]`, within].filter(Boolean).join('.');
      issues.push({ path, message });
      lines.push(
        labelled({ name: 'policy', id }, message.startsWith(path) ? message : `${path.slice(0, 80)}: ${message}`),
      );
    };
  const stages = Array.from(isPipeline ? value : [value], (stage: unknown, index) =>
    parseStage(stage, unit, reporterFor(index)),
  );
  if (stages.every(Boolean)) {
    checkPrevious(stages as StageDescription[], reporterFor);
    checkKeyFollowers(stages as StageDescription[], reporterFor);
  }
  if (lines.length > FAULTS_SHOWN) lines.splice(FAULTS_SHOWN, Infinity, `… and ${lines.length - FAULTS_SHOWN} more.`);
  if (issues.length) throw new PolicyError(lines.join('\n'), issues);
  return isPipeline ? (stages as StageDescription[]) : (stages[0] as StageDescription);
}

const POLICY = {
  expected: 'an object with a "type"',
  advice: (value: unknown): string | undefined =>
    typeof value === 'string' && /^\s*[{[]/.test(value) ? 'For text, use policyFromJson.' : undefined,
};

const BY_NAME = ' This looks like policies by name: give one of them.';

type Report = (path: string, message: string, id?: string) => void;

/** A `'previous'` needs a watermark to follow. */
function checkPrevious(stages: readonly StageDescription[], reporterFor: (index: number) => Report): void {
  const index = stages.findIndex(hasWatermark);
  const first = stages[index];
  if (!first || !('watermark' in first) || first.watermark !== 'previous') return;
  const message = 'watermark "previous" needs a time window or a sort before it in the list, and that must be active.';
  reporterFor(index)('watermark', message, typeof first.id === 'string' ? first.id.slice(0, 80) : undefined);
}

const ACROSS_KEYS = 'use watermark "events" here, with a maxOutOfOrder that covers how far the keys are apart';

/** A `'previous'` behind a watermark for each key needs the same keys. */
function checkKeyFollowers(stages: readonly StageDescription[], reporterFor: (index: number) => Report): void {
  const keyByOf = (stage: StageDescription): string | undefined =>
    'keyBy' in stage ? identityOf(stage.keyBy) : undefined;
  stages.forEach((stage, index) => {
    const leader = keyLeaderOf(stages, index);
    const wanted = leader && keyByOf(leader);
    if (!wanted) return;
    const between = stages.slice(stages.indexOf(leader), index + 1).filter(isWindow);
    if (isWindow(stage) && between.every((window) => keyByOf(window) === wanted)) return;
    const message =
      `watermark "previous" behind watermark "key" follows each key's own time, so this stage must be a window with keyBy ${wanted.slice(0, 80)}, ` +
      `and so must each window between the two. To roll up across keys, ${ACROSS_KEYS}.`;
    reporterFor(index)('watermark', message, typeof stage.id === 'string' ? stage.id.slice(0, 80) : undefined);
  });
}

function parseStage(value: unknown, unit: DurationUnit, report: Report): unknown {
  if (!isRecord(value)) return void report('', refusal('a policy', POLICY, value));
  const given = byRealName(value, ['type', '$schema', ...FIELD_NAMES], report);
  const id = given.get('id');
  const faulty = new Set<string>();
  const fault: Fault = (path, message) => {
    faulty.add(path);
    report(path, message, typeof id === 'string' ? id.slice(0, 80) : undefined);
  };

  const type = wordOf(given.get('type'), TYPE_NAMES);
  if (!type) return void fault('type', unknownType(given.get('type')) + (isByName(value) ? BY_NAME : ''));
  const stage = canonicalStage(type, given, unit, fault);
  for (const issue of v.safeParse(stageSchema(type), stage, EVERY_FAULT).issues ?? []) {
    fault(issue.path?.map(({ key }) => key).join('.') ?? '', issue.message);
  }
  const sound = Object.fromEntries(Object.entries(stage).filter(([name]) => !faulty.has(name)));
  TYPES[type].spec.conflicts?.(sound, (path, message) => {
    // A conflict with a field that is wrong by itself would be no news.
    if (!message.match(/\w+/g)!.some((word) => faulty.has(word))) fault(path, message);
  });
  checkLookBack(type, sound, fault);
  return stage;
}

/** The operators that no description stands for. */
const CODE_ONLY = ['pauseWhile', 'batchMap', 'recent', 'intervalJoin', 'asOfJoin', 'multiTemporalWindow'];

function unknownType(type: unknown): string {
  const { expected } = oneOf(...TYPE_NAMES);
  if (type === undefined) return `type is missing: it must be ${expected}.`;
  if (wordOf(type, ['pipeline'])) return 'A pipeline has no type: write its policies as a list.';
  const operator = wordOf(type, CODE_ONLY);
  if (operator) return `${operator} exists only in code, as an operator. In a policy, type must be ${expected}.`;
  const advice = typeof type === 'string' ? adviceOn(type, TYPE_NAMES) : '';
  return refusal('type', { expected }, type) + (advice.endsWith('?') ? ` ${advice}` : '');
}
