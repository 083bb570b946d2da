import { configure, messagesOf, PAIRS, run, runEffects, TRIPLES, watch } from './support/test-bed.js';
import { computed, Injector, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { range, Subject, take, tap } from 'rxjs';
import { injectPolicy, injectWindowScheduler } from '../../src/angular/index.js';
import { policyFromJson, type PolicyDescription } from '../../src/config/index.js';
import { createEvent, PolicyError, toEvent } from '../../src/index.js';

describe('injectPolicy', () => {
  it('runs a policy by its name', () => {
    configure({ pairs: PAIRS, triples: TRIPLES });
    const { send, source, windows } = run('triples');
    send('abcd');
    source.complete();
    expect(windows).toEqual(['abc', 'd…']);
  });

  it('runs a description without provideWindowing', () => {
    const { send, windows } = run(PAIRS);
    send('abc');
    expect(windows).toEqual(['ab']);
  });

  it('refuses an unknown name at the call, and lists the known ones', () => {
    configure({ pairs: PAIRS, triples: TRIPLES });
    expect(() => run('pair')).toThrow(
      new PolicyError('injectPolicy: no policy is named "pair". Use one of: "pairs", "triples".'),
    );
    expect(() => run('toString')).toThrow('no policy is named "toString"');
  });

  it('says that a name needs provideWindowing', () => {
    expect(() => run('pairs')).toThrow('the name "pairs" needs provideWindowing({ policies }) in the providers.');
  });

  it('refuses an invalid description and bad options at the call', () => {
    expect(() => run({ type: 'counting', size: 0 })).toThrow('size must be a whole number above 0; got 0.');
    expect(() => run(PAIRS, { onDropped() {} } as never)).toThrow('Did you mean "onDrop"?');
    expect(() => run(PAIRS, { injector: 1 } as never)).toThrow('injector must be an Injector; got 1.');
  });

  it('needs an injection context, or an injector', () => {
    expect(() => injectPolicy(PAIRS)).toThrow('injectPolicy() can only be used within an injection context');
    expect(() => injectWindowScheduler()).toThrow('injectWindowScheduler() can only be used within an injection');
    configure({ pairs: PAIRS });
    const { send, windows } = watch(injectPolicy('pairs', { injector: TestBed.inject(Injector) }));
    send('ab');
    expect(windows).toEqual(['ab']);
  });

  it('gives drops to onDrop, and else warns under the name of the policy', () => {
    configure({ perSecond: { type: 'temporal', windowLength: '1s' } });
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const onDrop = jest.fn();
    const late = createEvent('late', { time: 0 });
    for (const { source } of [run('perSecond', { onDrop }), run('perSecond')]) {
      source.next(createEvent('a', { time: 5000 }));
      source.next(late);
    }
    expect(onDrop.mock.calls).toEqual([[late, 'late']]);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/^temporalWindow "perSecond": dropped a value \(late\)\..* Use onDrop/)],
    ]);
  });

  it('fails the stream when onInvalid throws', () => {
    const policies = new Subject<unknown>();
    configure(() => policies);
    const { errors } = run('pairs', {
      onInvalid() {
        throw new Error('oops');
      },
    });
    policies.next({ pairs: PAIRS });
    policies.next({});
    expect(messagesOf(errors)).toEqual(['onInvalid threw: oops']);
  });

  it('stops a synchronous source when unsubscribed', () => {
    let made = 0;
    const pairs = TestBed.runInInjectionContext(() => injectPolicy(PAIRS));
    range(0, 1000)
      .pipe(
        tap(() => made++),
        toEvent(),
        pairs,
        take(1),
      )
      .subscribe();
    expect(made).toBe(2);
  });
});

describe('injectPolicy with a signal', () => {
  it('follows names and descriptions, and loses nothing at a change', () => {
    configure({ pairs: PAIRS });
    const policy = signal<string | PolicyDescription>('pairs');
    const { send, windows } = run(policy);
    send('abc');
    runEffects();
    policy.set(TRIPLES);
    runEffects();
    send('de');
    policy.set({ ...TRIPLES });
    runEffects();
    send('f');
    expect(windows).toEqual(['ab', 'c…', 'def']);
  });

  it('takes undefined as no news', () => {
    const policy = signal<PolicyDescription | undefined>(undefined);
    const { send, windows } = run(policy);
    runEffects();
    send('abc');
    expect(windows).toEqual([]);
    for (const value of [PAIRS, undefined]) {
      policy.set(value);
      runEffects();
    }
    send('d');
    expect(windows).toEqual(['ab', 'cd']);
  });

  it('keeps the old policy through an unknown name or an invalid description', () => {
    configure({ pairs: PAIRS });
    const policy = signal<string | PolicyDescription>('pairs');
    const faults: Error[] = [];
    const { send, windows } = run(policy, { onInvalid: (fault) => faults.push(fault) });
    for (const value of ['pairs', 'nine', { type: 'counting', size: -1 }, TRIPLES] as const) {
      policy.set(value);
      runEffects();
      send('x');
    }
    expect(windows).toEqual(['xx', 'x…']);
    expect(messagesOf(faults)).toEqual([
      'injectPolicy: no policy is named "nine". Use one of: "pairs".',
      'policy: size must be a whole number above 0; got -1.',
    ]);
  });

  it('goes on after the signal has thrown', () => {
    const text = signal('{ "type": ');
    const faults: Error[] = [];
    const { send, windows } = run(
      computed(() => policyFromJson(text())),
      { onInvalid: (fault) => faults.push(fault) },
    );
    send('ab');
    runEffects();
    text.set('{ "type": "counting", "size": 2 }');
    runEffects();
    expect(windows).toEqual(['ab']);
    expect(messagesOf(faults)).toEqual([expect.stringContaining('not valid JSON')]);
  });

  it('fails on a first value that is no policy, without onInvalid', () => {
    configure();
    const { errors } = run(signal('pairs'));
    runEffects();
    expect(messagesOf(errors)).toEqual(['injectPolicy: no policy is named "pairs". None is provided.']);
  });
});
