import { configure, messagesOf, PAIRS, run, runEffects, TRIPLES, watch } from './support/test-bed.js';
import { ApplicationRef, createEnvironmentInjector, EnvironmentInjector, inject, signal } from '@angular/core';
import { HttpClient, provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { EMPTY, NEVER, of, Subject, throwError } from 'rxjs';
import { injectPolicy, provideWindowing } from '../../src/angular/index.js';
import { PolicyError } from '../../src/index.js';

const ZERO = { type: 'counting', size: 0 } as const;

describe('policies given in place', () => {
  it('are checked at the call, with every fault under its name', () => {
    const provide = (): unknown => provideWindowing({ policies: { a: ZERO, b: PAIRS, c: [PAIRS, ZERO] } });
    expect(provide).toThrow('provideWindowing: "a" is not valid. policy: size must be a whole number above 0; got 0.');
    expect(provide).toThrow(
      expect.objectContaining({
        issues: [expect.objectContaining({ path: 'a.size' }), expect.objectContaining({ path: 'c[1].size' })],
      }),
    );
  });

  it.each([
    ['an Observable', of({})],
    ['a Promise', Promise.resolve({})],
    ['a pipeline', [PAIRS]],
    ['one policy without a name', PAIRS],
  ])('are not %s', (_, policies) => {
    expect(() => provideWindowing({ policies } as never)).toThrow(/^provideWindowing: policies must be /);
  });

  it('come from the nearest injector that provides any', () => {
    configure({ letters: PAIRS });
    const providers = [provideWindowing({ policies: { letters: TRIPLES } })];
    const injector = createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));
    const { send, windows } = watch(injectPolicy('letters', { injector }));
    send('abc');
    expect(windows).toEqual(['abc']);
  });
});

describe('policies that are loaded', () => {
  let policies: Subject<unknown>;
  let faults: Error[];
  const onInvalid = (fault: Error): void => void faults.push(fault);

  beforeEach(() => {
    policies = new Subject();
    faults = [];
  });

  it('are requested once, in the injection context, when a name is first asked for', () => {
    TestBed.configureTestingModule({
      providers: [
        provideHttpClient(),
        provideHttpClientTesting(),
        provideWindowing({ policies: () => inject(HttpClient).get('/policies.json') }),
      ],
    });
    const http = TestBed.inject(HttpTestingController);
    run(PAIRS);
    http.expectNone({ method: 'GET' });
    const runs = [run('pairs'), run('triples')];
    http.expectOne({ method: 'GET' }).flush({ $schema: 'any', pairs: PAIRS, triples: TRIPLES });
    runs.push(run('pairs'));
    http.expectNone({ method: 'GET' });
    for (const { send } of runs) send('abc');
    expect(runs.map(({ windows }) => windows)).toEqual([['ab'], ['abc'], ['ab']]);
  });

  it('may be returned as they are', () => {
    configure(() => ({ pairs: PAIRS }));
    const { send, windows } = run('pairs');
    send('ab');
    expect(windows).toEqual(['ab']);
  });

  it('are waited for by events, and by the end of the source', async () => {
    configure(() => Promise.resolve({ pairs: PAIRS }));
    const result = run('pairs');
    result.send('abc');
    result.source.complete();
    expect(result).toMatchObject({ windows: [], completed: false });
    await TestBed.inject(ApplicationRef).whenStable();
    expect(result).toMatchObject({ windows: ['ab', 'c…'], completed: true });
  });

  it('change only the streams whose policy changed', () => {
    configure(() => policies);
    const runs = [run('same'), run('changed')];
    policies.next({ same: PAIRS, changed: PAIRS });
    for (const { send } of runs) send('a');
    policies.next({ same: { ...PAIRS }, changed: TRIPLES });
    for (const { send } of runs) send('bcd');
    expect(runs.map(({ windows }) => windows)).toEqual([
      ['ab', 'cd'],
      ['a…', 'bcd'],
    ]);
  });

  it('keep an invalid one from spoiling the others', () => {
    configure(() => of({ good: PAIRS, bad: ZERO }));
    const [good, bad] = [run('good', { onInvalid }), run('bad')];
    good.send('ab');
    expect([good.windows, faults]).toEqual([['ab'], []]);
    expect(messagesOf(bad.errors)).toEqual([expect.stringContaining('"bad" is not valid. policy: size must be')]);
  });

  it('keep the last valid description of a name, also for a stream that starts later', () => {
    configure(() => policies);
    const early = run('letters', { onInvalid });
    policies.next({ letters: PAIRS });
    policies.next({ letters: ZERO });
    const late = run('letters', { onInvalid });
    for (const { send } of [early, late]) send('ab');
    expect([early.windows, late.windows]).toEqual([['ab'], ['ab']]);
    expect(faults).toEqual([expect.any(PolicyError), expect.any(PolicyError)]);
  });

  it('leave a stream its policy when the name vanishes, with one warning until it is back', () => {
    configure(() => policies);
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const { send, windows } = run('letters');
    policies.next({ letters: PAIRS });
    policies.next({ other: PAIRS });
    policies.next({ other: PAIRS });
    send('ab');
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/the old policy stays.* no policy is named "letters". Use one of: "other".$/)],
    ]);
    expect(messagesOf(run('letters').errors)).toEqual([expect.stringContaining('no policy is named "letters"')]);
    policies.next({ letters: TRIPLES });
    send('cde');
    policies.next({});
    expect(windows).toEqual(['ab', 'cde']);
    expect(warn).toHaveBeenCalledTimes(2);
  });

  it('may bring a name later, if onInvalid hears that it is missing', () => {
    configure(() => policies);
    const { send, windows } = run('pairs', { onInvalid });
    send('ab');
    policies.next({});
    policies.next({ pairs: PAIRS });
    expect([windows, faults.length]).toEqual([['ab'], 1]);
  });

  it('fail a stream with the cause once its name can no longer come, even with onInvalid', () => {
    configure(() => of({ pairs: PAIRS }));
    expect(messagesOf(run('pair', { onInvalid }).errors)).toEqual([
      'injectPolicy: no policy is named "pair". Use one of: "pairs".',
    ]);
  });

  it.each([
    ['fails', () => throwError(() => new Error('404')), '404'],
    ['rejects', () => Promise.reject(new Error('404')), '404'],
    ['rejects without a reason', () => Promise.reject(), 'the load failed'],
    ['throws', () => JSON.parse('<html>'), 'JSON'],
    ['ends with nothing', () => EMPTY, 'ended before it gave any'],
    ['gives text', () => of('<html>'), 'must be an object with a policy under each name; got "<html>"'],
    ['gives one policy', () => of(PAIRS), 'must be an object with a policy under each name'],
  ])('fail the stream, and let the app become stable, when the loader %s', async (_, loader, message) => {
    configure(loader);
    const { errors } = run('pairs');
    await TestBed.inject(ApplicationRef).whenStable();
    expect(messagesOf(errors)).toEqual([expect.stringContaining(message)]);
  });

  it('give waiting events to onDrop when the first load fails', () => {
    configure(() => policies);
    const onDrop = jest.fn();
    run('pairs', { onDrop }).send('a');
    policies.error(new Error('404'));
    expect(onDrop.mock.calls).toEqual([[expect.objectContaining({ content: 'a' }), 'error']]);
  });

  it('stay in use when a later load fails', () => {
    configure(() => policies);
    const name = signal('pairs');
    const { send, windows } = run(name, { onInvalid });
    runEffects();
    policies.next({ pairs: PAIRS, triples: TRIPLES });
    policies.error(new Error('503'));
    send('ab');
    expect(messagesOf(faults)).toEqual(['503']);
    name.set('triples');
    runEffects();
    send('cde');
    expect(windows).toEqual(['ab', 'cde']);
  });
});

describe('a load that does not answer', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  it('keeps the app unstable for 5 s, and is still used if it answers later', async () => {
    const policies = new Subject<unknown>();
    configure(() => policies);
    const { send, windows } = run('pairs');
    const onStable = jest.fn();
    void TestBed.inject(ApplicationRef).whenStable().then(onStable);
    send('ab');
    await jest.advanceTimersByTimeAsync(4999);
    expect(onStable).not.toHaveBeenCalled();
    await jest.advanceTimersByTimeAsync(50);
    expect(onStable).toHaveBeenCalled();
    policies.next({ pairs: PAIRS });
    expect(windows).toEqual(['ab']);
  });

  it('no longer keeps it unstable once its injector is destroyed', async () => {
    configure();
    const providers = [provideWindowing({ policies: () => NEVER })];
    const injector = createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));
    injectPolicy('pairs', { injector });
    const onStable = jest.fn();
    void TestBed.inject(ApplicationRef).whenStable().then(onStable);
    injector.destroy();
    await jest.advanceTimersByTimeAsync(50);
    expect(onStable).toHaveBeenCalled();
  });
});
