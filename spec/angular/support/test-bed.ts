import '@angular/compiler';
import * as angular from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { BrowserTestingModule } from '@angular/platform-browser/testing';
import { platformServer, ServerModule } from '@angular/platform-server';
import { Subject, type OperatorFunction } from 'rxjs';
import { injectPolicy, provideWindowing, type WindowingOptions } from '../../../src/angular/index.js';
import { createEvent, type Event, type EventWindow } from '../../../src/index.js';

const IS_ANGULAR_19 = angular.VERSION.major === '19';

interface Angular19 {
  provideExperimentalZonelessChangeDetection(): angular.EnvironmentProviders;
}

// The server platform brings a DOM of its own. Angular 19's TestBed also asks it for compiler options.
const platform = platformServer([{ provide: angular.COMPILER_OPTIONS, useValue: {}, multi: true }]);
const testingModule = IS_ANGULAR_19
  ? jest.requireActual('@angular/platform-browser-dynamic/testing').BrowserDynamicTestingModule
  : BrowserTestingModule;
TestBed.initTestEnvironment([testingModule, ServerModule], platform);
beforeEach(() => void TestBed.configureTestingModule({ providers: [changeDetection()] }));

export const PAIRS = { type: 'counting', size: 2 } as const;
export const TRIPLES = { type: 'counting', size: 3 } as const;

/** Change detection by zone.js if the spec has loaded it, and else without. */
export function changeDetection(): angular.EnvironmentProviders {
  if ('Zone' in globalThis) return angular.provideZoneChangeDetection();
  if (!IS_ANGULAR_19) return angular.provideZonelessChangeDetection();
  return (angular as unknown as Angular19).provideExperimentalZonelessChangeDetection();
}

/** Lets effects see the signals that have been set. */
export function runEffects(): void {
  if (IS_ANGULAR_19) TestBed.flushEffects();
  else TestBed.tick();
}

export function configure(policies?: WindowingOptions['policies']): void {
  TestBed.configureTestingModule({ providers: [provideWindowing({ policies })] });
}

export interface Run {
  /** Sends one event for each letter. */
  send(letters: string): void;
  readonly source: Subject<Event<string>>;
  /** The letters of each window, followed by `…` if it is partial. */
  readonly windows: string[];
  readonly errors: Error[];
  completed: boolean;
}

/** Subscribes to a window policy, injected at the root. */
export function run(...args: Parameters<typeof injectPolicy>): Run {
  return watch(TestBed.runInInjectionContext(() => injectPolicy(...args)));
}

export function watch(operator: OperatorFunction<Event<string>, EventWindow<Event<string>[]>>): Run {
  const source = new Subject<Event<string>>();
  const send = (letters: string): void => [...letters].forEach((letter) => source.next(createEvent(letter)));
  const result: Run = { send, source, windows: [], errors: [], completed: false };
  source.pipe(operator).subscribe({
    next: ({ content, partial }) => result.windows.push(content.map((e) => e.content).join('') + (partial ? '…' : '')),
    error: (error) => result.errors.push(error),
    complete: () => (result.completed = true),
  });
  return result;
}

export function messagesOf(errors: readonly Error[]): string[] {
  return errors.map(({ message }) => message);
}
