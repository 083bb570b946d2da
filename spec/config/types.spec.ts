import { join } from 'node:path';
import ts from 'typescript';

it('fromPolicy, policyOf and injectPolicy infer the output, and refuse what is no description', () => {
  const fixture = join(__dirname, 'types.fixture.ts');
  const program = ts.createProgram([fixture], {
    strict: true,
    resolveJsonModule: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2022.d.ts'],
    types: ['node'],
  });
  const file = program.getSourceFile(fixture)!;
  const faults = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ start, messageText }) =>
      `line ${file.getLineAndCharacterOfPosition(start!).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
  );
  expect(faults).toEqual([]);
});
