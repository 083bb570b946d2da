import { show } from '../../errors/show.js';
import { listed } from '../../errors/words.js';
import { nameOfPath } from '../policy-type.js';
import { TESTS, type Condition, type FieldCondition, type Test } from './condition.js';

const VERBS = { eq: 'is', ne: 'is not', gt: 'is above', gte: 'is at least', lt: 'is below', lte: 'is at most' };
const TYPES = { number: 'a number', text: 'text', boolean: 'true or false', missing: 'missing' };

/** A condition as a clause, such as `"status" is at least 500 or "ms" is missing`. */
export function conditionInWords(condition: Condition): string {
  if ('all' in condition) return condition.all.map(asPart).join(' and ');
  if ('any' in condition) return condition.any.map(asPart).join(' or ');
  if ('not' in condition) return `it is not so that (${conditionInWords(condition.not)})`;
  return `${nameOfPath(condition.field)} ${testsInWords(condition).join(' and ')}`;
}

/** In brackets, if it has an "and" or an "or" of its own. */
function asPart(condition: Condition): string {
  const isSimple = 'not' in condition || ('field' in condition && testsInWords(condition).length === 1);
  return isSimple ? conditionInWords(condition) : `(${conditionInWords(condition)})`;
}

function testsInWords(condition: FieldCondition): string[] {
  return TESTS.filter((test) => condition[test] !== undefined).map((test) => testInWords(test, condition));
}

function testInWords(test: Test, condition: FieldCondition): string {
  if (test === 'is') return `is ${TYPES[condition.is!]}`;
  if (test === 'in') return `is one of ${listed(condition.in!.map(show), 'or')}`;
  return `${VERBS[test]} ${show(condition[test])}`;
}
