// An app may load both the ESM and the CommonJS build. What one makes must work in the other. It reads dist.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { from } from 'rxjs';

const require = createRequire(import.meta.url);
const ENTRIES = ['rxjs-windowing', 'rxjs-windowing/config', 'rxjs-windowing/resume'];
const esm = Object.assign({}, ...(await Promise.all(ENTRIES.map((entry) => import(entry)))));
const cjs = Object.assign({}, ...ENTRIES.map((entry) => require(entry)));
assert.notEqual(esm.PolicyError, cjs.PolicyError, 'these are two builds');

function outputsOf(inputs, operator) {
  const outputs = [];
  from(inputs)
    .pipe(operator)
    .subscribe({ next: (output) => outputs.push(output), error: (error) => outputs.push(error) });
  return outputs;
}

function checkErrors(maker, user) {
  for (const name of ['PolicyError', 'InputError', 'LimitExceededError', 'BufferStoppedError', 'ItemInUseError']) {
    assert.ok(new maker[name]('', []) instanceof user[name], name);
    assert.ok(!(Object.assign(new Error(), { name }) instanceof user[name]), name);
  }
  assert.ok(!(new maker.InputError() instanceof user.PolicyError));
  class Own extends user.InputError {}
  assert.deepEqual([new Own() instanceof maker.InputError, new maker.InputError() instanceof Own], [true, false]);
}

/** Each is made by one build, with aggregates from the other. */
function operatorsOf(maker, user) {
  const value = (content) => content;
  const totals = maker.allOf({ n: user.countOf(), mean: user.meanOf(value) });
  return [
    maker.temporalWindow({ windowLength: 10, aggregate: user.increaseOf(value), onDrop() {} }),
    maker.sessionWindow({ gap: 4, maxOutOfOrder: 20, aggregate: totals }),
    maker.sessionWindow({ gap: 4, maxLength: 9, maxOutOfOrder: 20 }),
    maker.fromPolicy([
      { type: 'dedupe', within: '1h' },
      { type: 'batch', size: 4 },
    ]),
    user.applyPolicy(() => maker.countingPolicy(4)),
  ];
}

function checkOperators(maker, user) {
  const events = [1, 7, 12, 4, 15, 31].map((time) => maker.createEvent(time, { time }));
  const alone = operatorsOf(maker, maker).map((operator) => outputsOf(events, operator));
  operatorsOf(maker, user).forEach((operator, index) => {
    assert.ok(alone[index].length && alone[index].every(maker.isEvent));
    assert.deepEqual(outputsOf(events, user.pipeline(operator)), alone[index]);
    const items = new Map();
    const storage = {
      getItem: (name) => items.get(name),
      setItem: (name, text) => items.set(name, text),
      removeItem: (name) => items.delete(name),
    };
    const before = outputsOf(
      events.slice(0, 3),
      maker.resumable(operator, { storage, name: 'n', keepAtComplete: true }),
    );
    const after = outputsOf(events.slice(3), user.resumable(operator, { storage, name: 'n' }));
    assert.deepEqual([...before, ...after], alone[index]);
  });

  const drops = [];
  const dropping = maker.countingWindow({ size: 1, ifInvalid: 'drop', onDrop: (value) => drops.push(value) });
  assert.deepEqual([outputsOf(['no event'], user.pipeline(dropping)), drops], [[], ['no event']]);
  assert.deepEqual(user.describePolicy(maker.countingWindow({ size: 2, aggregate: maker.countOf() })).aggregate, {
    op: 'count',
  });
}

for (const [maker, user] of [
  [esm, cjs],
  [cjs, esm],
]) {
  checkErrors(maker, user);
  checkOperators(maker, user);
}
console.log('The two builds know each other.');
