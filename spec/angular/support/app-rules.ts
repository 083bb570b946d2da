import { changeDetection, configure, PAIRS, run } from './test-bed.js';
import { isPlatformBrowser } from '@angular/common';
import { ApplicationRef, Component, inject, Input, input, PLATFORM_ID, type Type } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { TestBed } from '@angular/core/testing';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { concat, map, NEVER, of, Subject, timer, type Observable } from 'rxjs';
import {
  injectPolicy,
  injectWindowScheduler,
  provideWindowing,
  type WindowingOptions,
} from '../../../src/angular/index.js';
import { delayLine, toEvent, type Event } from '../../../src/index.js';
import { resumable, type StateStorage } from '../../../src/resume/index.js';

const COUNT_PAIRS = { ...PAIRS, aggregate: { op: 'count' } } as const;
/** Three letters leave one window, and one open with its timer set. */
const OPEN_FOR_AN_HOUR = { ...COUNT_PAIRS, maxWait: '1h' } as const;

/** A component that shows the last count under the policy `letters`. */
function counter(letters: Observable<string>): Type<unknown> {
  return Component({ selector: 'app-root', template: 'count: {{ count() }}' })(
    class {
      readonly count = toSignal(
        letters.pipe(
          toEvent(),
          injectPolicy<Event<string>, Event<number>>('letters'),
          map(({ content }) => content),
        ),
        { initialValue: 0 },
      );
      readonly reminder = toSignal(letters.pipe(delayLine({ delay: '1h', scheduler: injectWindowScheduler() })));
    },
  );
}

/** As `counter`, by the recipe "Resuming after a reload" in docs/angular.md. */
function resumingCounter(letters: Observable<string>): Type<unknown> {
  return Component({ selector: 'app-root', template: 'count: {{ count()?.content }}' })(
    class {
      readonly policy = injectPolicy<Event<string>, Event<number>>('letters');
      readonly count = toSignal(
        letters.pipe(
          toEvent(),
          isPlatformBrowser(inject(PLATFORM_ID))
            ? resumable(this.policy, { storage: sessionStorage, name: 'letters' })
            : this.policy,
        ),
      );
    },
  );
}

/** Sets the global `sessionStorage` while `work` runs. Node has one of its own from version 25. */
async function withSessionStorage<T>(storage: StateStorage | undefined, work: () => Promise<T>): Promise<T> {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'sessionStorage');
  Object.defineProperty(globalThis, 'sessionStorage', { value: storage, configurable: true });
  try {
    return await work();
  } finally {
    Reflect.deleteProperty(globalThis, 'sessionStorage');
    if (original) Object.defineProperty(globalThis, 'sessionStorage', original);
  }
}

function storageInMemory(items = new Map<string, string>()): StateStorage {
  return {
    getItem: (name) => items.get(name),
    setItem: (name, text) => items.set(name, text),
    removeItem: (name) => items.delete(name),
  };
}

function render(policies: WindowingOptions['policies'], createRoot = counter): Promise<string> {
  const providers = [changeDetection(), provideServerRendering(), provideWindowing({ policies })];
  const root = createRoot(concat(of('a', 'b', 'c'), NEVER));
  return renderApplication((context) => bootstrapApplication(root, { providers }, context), {
    document: '<app-root></app-root>',
  });
}

/** What holds in an app with zone.js and without. These use real timers: a wait that never ends fails by time-out. */
export function appRules(): void {
  describe('an app', () => {
    it('becomes stable while a window is open and a delay is pending', async () => {
      configure({ letters: OPEN_FOR_AN_HOUR });
      const fixture = TestBed.createComponent(counter(concat(of('a', 'b', 'c'), NEVER)));
      fixture.autoDetectChanges();
      await TestBed.inject(ApplicationRef).whenStable();
      expect(fixture.nativeElement.textContent).toBe('count: 2');
    });

    it('becomes stable before a save is due, and resumes in the next component', async () => {
      configure({ letters: OPEN_FOR_AN_HOUR });
      TestBed.overrideProvider(PLATFORM_ID, { useValue: 'browser' });
      const items = new Map<string, string>();
      await withSessionStorage(storageInMemory(items), async () => {
        const first = TestBed.createComponent(resumingCounter(concat(of('a'), NEVER)));
        first.autoDetectChanges();
        await TestBed.inject(ApplicationRef).whenStable();
        expect(items.size).toBe(0);
        first.destroy();

        const second = TestBed.createComponent(resumingCounter(concat(of('b'), NEVER)));
        second.detectChanges();
        expect(second.nativeElement.textContent).toBe('count: 2');
      });
    });

    it('shows a window that a timer closed', async () => {
      configure({ letters: { ...COUNT_PAIRS, maxWait: 5 } });
      const fixture = TestBed.createComponent(counter(concat(of('a'), NEVER)));
      fixture.autoDetectChanges();
      while (fixture.nativeElement.textContent === 'count: 0') await new Promise((done) => setTimeout(done, 5));
      expect(fixture.nativeElement.textContent).toBe('count: 1');
    });

    it('follows a required input, which cannot be read when the component is made', async () => {
      configure({ pairs: COUNT_PAIRS });
      const letters = new Subject<string>();
      class View {
        readonly policy = input.required<string>();
        readonly window = toSignal(letters.pipe(toEvent(), injectPolicy(this.policy)));
      }
      // What the Angular CLI adds for a signal input.
      Input({ required: true, isSignal: true } as Input)(View.prototype, 'policy');
      const fixture = TestBed.createComponent(Component({ template: '{{ window()?.content }}' })(View));
      for (const letter of 'ab') letters.next(letter);
      fixture.componentRef.setInput('policy', 'pairs');
      fixture.detectChanges();
      expect(fixture.nativeElement.textContent).toBe('2');
    });

    it('ends the streams of a destroyed component, and leaves the others running', () => {
      configure(() => concat(of({ letters: OPEN_FOR_AN_HOUR, pairs: PAIRS }), NEVER));
      const letters = new Subject<string>();
      const other = run('pairs');
      const fixture = TestBed.createComponent(
        Component({ template: '' })(
          class {
            readonly subscription = letters.pipe(toEvent(), injectPolicy('letters')).subscribe();
          },
        ),
      );
      expect(letters.observed).toBe(true);
      fixture.destroy();
      expect(letters.observed).toBe(false);
      other.send('ab');
      expect(other.windows).toEqual(['ab']);
    });
  });

  describe('server rendering', () => {
    // Each bootstrap logs that Angular is in development mode.
    beforeEach(() => void jest.spyOn(console, 'log').mockImplementation());

    it('finishes while a window is open', async () => {
      expect(await render({ letters: OPEN_FOR_AN_HOUR })).toContain('count: 2');
    });

    it('finishes with the recipe for resuming, though there is no storage', async () => {
      const html = await withSessionStorage(undefined, () => render({ letters: OPEN_FOR_AN_HOUR }, resumingCounter));
      expect(html).toContain('count: 2');
    });

    it("keeps one visitor's state from the next where the server has a sessionStorage", async () => {
      const items = new Map<string, string>();
      await withSessionStorage(storageInMemory(items), () => render({ letters: OPEN_FOR_AN_HOUR }, resumingCounter));
      expect(items.size).toBe(0);
    });

    it('waits for a Promise of policies', async () => {
      const slowly = (): Promise<unknown> => new Promise((done) => setTimeout(done, 50, { letters: OPEN_FOR_AN_HOUR }));
      expect(await render(slowly)).toContain('count: 2');
    });

    it('waits only for the first answer of a loader that polls', async () => {
      const polling = (): Observable<unknown> => timer(50, 60_000).pipe(map(() => ({ letters: OPEN_FOR_AN_HOUR })));
      expect(await render(polling)).toContain('count: 2');
    });
  });
}
