import { configure, PAIRS, runEffects, TRIPLES, watch } from './support/test-bed.js';
import { createEnvironmentInjector, EnvironmentInjector, NgZone, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { injectPolicy } from '../../src/angular/index.js';
import { pipeline, type Event } from '../../src/index.js';
import { fromPolicy } from '../../src/config/index.js';
import { resumable } from '../../src/resume/index.js';
import { MemoryStorage, NAME } from '../resume/support.js';

const passing = () => fromPolicy<Event<string>>({ type: 'filter', where: { field: '.', is: 'text' } });

describe.each([
  ['injectPolicy', (operator) => operator],
  ['a pipeline with injectPolicy', (operator) => pipeline(passing(), operator)],
])('resumable of %s', (_, around) => {
  let storage: MemoryStorage;

  beforeEach(() => {
    storage = new MemoryStorage();
    configure({ pairs: PAIRS, triples: TRIPLES });
  });

  /** As a component does, which can be destroyed. */
  function open(policy: Parameters<typeof injectPolicy>[0]) {
    const injector = createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));
    const run = watch(resumable(around(injectPolicy(policy, { injector })), { storage, name: NAME }));
    return Object.assign(run, { destroy: () => injector.destroy() });
  }

  function leave(policy: string, letters: string): void {
    const run = open(policy);
    run.send(letters);
    run.destroy();
    expect([run.windows, run.completed]).toEqual([[], true]);
  }

  it('saves when its injector is destroyed, flushes nothing, and goes on in the next', () => {
    leave('triples', 'ab');
    const run = open('triples');
    run.send('c');
    expect(run.windows).toEqual(['abc']);
  });

  it('changes over from the policy that it was saved under', () => {
    leave('triples', 'ab');
    const run = open('pairs');
    run.send('cd');
    expect(run.windows).toEqual(['ab…', 'cd']);
  });

  it('follows a signal after it has resumed', () => {
    leave('triples', 'a');
    const choice = signal('triples');
    const run = open(choice);
    run.send('b');
    choice.set('pairs');
    runEffects();
    run.send('cd');
    expect(run.windows).toEqual(['ab…', 'cd']);
  });

  it("emits through Angular's zone", () => {
    leave('pairs', 'a');
    const run = open('pairs');
    const inZone = jest.spyOn(TestBed.inject(NgZone), 'run');
    run.send('b');
    expect(inZone.mock.calls.map(([, , args]) => args)).toMatchObject([[{ partial: false }]]);
  });
});
