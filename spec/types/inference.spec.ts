import { join } from 'node:path';
import ts from 'typescript';

const [inference, listKeys, joins, flow, resume] = ['inference', 'list-keys', 'joins', 'flow', 'resume'].map((name) =>
  join(__dirname, `${name}.fixture.ts`),
);
const program = ts.createProgram([inference, listKeys, joins, flow, resume], {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2022.d.ts'],
  types: [],
  strict: true,
  noEmit: true,
});

/** Only a fixture is checked: the source has `npm run typecheck`. */
function faultsIn(fixture: string): string {
  const file = program.getSourceFile(fixture)!;
  const diagnostics = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  return ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}));
}

it('TypeScript infers every type in the fixture, and refuses what it should', () => {
  expect(faultsIn(inference)).toBe('');
});

it("TypeScript infers a window's key from a list of selectors with no annotations", () => {
  expect(faultsIn(listKeys)).toBe('');
});

it("TypeScript infers a join's selectors and its pairs", () => {
  expect(faultsIn(joins)).toBe('');
});

it('TypeScript infers the values, keys and results of the operators of flow', () => {
  expect(faultsIn(flow)).toBe('');
});

it('TypeScript infers the types of an operator through resumable, and the input of positionOf', () => {
  expect(faultsIn(resume)).toBe('');
});
