import { constants, generateKeyPairSync, publicEncrypt } from 'node:crypto';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect } from 'vitest';
import { builtInFunctions } from '../../../server/config/language/scope.ts';
import { signatureOf } from '../../../shared/hcl/functions/definition.ts';
import { FILTERS } from '../../../shared/hcl/functions/filters.ts';
import { METHODS } from '../../../shared/hcl/functions/methods.ts';
import { test, valueIn } from '../../support/fixtures.ts';
import { FUNCTION_CASES } from '../../support/function-cases.ts';
import { ROOT } from '../../support/sandbox.ts';

const families = builtInFunctions({}, { directory: '', namespaces: new Map() });

test.for(FUNCTION_CASES)('%s', async ([expression, expected], { sandbox }) => {
  sandbox.write({
    'data/a.txt': 'a',
    'data/deep/b.txt': 'b',
    'greet.tpl': '%{ for n in names ~}\nHi ${upper(n)}\n%{ endfor ~}\n',
  });
  const value = await valueIn(sandbox, expression);
  if (expected instanceof RegExp) expect(value.message).toMatch(expected);
  else expect(value).toEqual(expected);
});

test('a long text survives urlencode and urldecode', async ({ sandbox }) => {
  const text = '"a 😀+" * 5000';
  expect(await valueIn(sandbox, `urldecode(urlencode(${text})) == ${text}`)).toBe(true);
});

test('rsadecrypt reads what its key encrypted', async ({ sandbox }) => {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const secret = publicEncrypt(
    { key: publicKey, padding: constants.RSA_PKCS1_PADDING },
    Buffer.from('pé'),
  );
  sandbox.write({ key: privateKey.export({ type: 'pkcs1', format: 'pem' }) });
  expect(await valueIn(sandbox, `rsadecrypt("${secret.toString('base64')}", file("key"))`)).toBe(
    'pé',
  );
});

test('every function and method has a case', () => {
  const source = FUNCTION_CASES.map(([expression]) => expression).join('\n');
  const untested = (definitions, before: string) =>
    definitions
      .map(({ names }) => names[0])
      .filter((name) => !new RegExp(`${before}${name}\\(`).test(source));
  expect(untested(Object.values(families).flat(), '(?<![.\\w])')).toEqual([]);
  expect(untested(METHODS, '\\.')).toEqual([]);
});

test('docs/functions.md is what the declarations say; "npx vitest run functions -u" rewrites it', async () => {
  const section = (title: string, definitions, call = signatureOf) => {
    const items = definitions
      .toSorted((a, b) => (title === 'Methods' ? 0 : a.names[0].localeCompare(b.names[0], 'en')))
      .map(({ names: [name, ...aliases], parameters, description }) => {
        const also = aliases.map((alias) => ` Also \`${alias}\`.`).join('');
        return `- \`${call(name, parameters)}\`: ${description}${also}`;
      });
    const note = definitions[0].loadTimeOnly ? '_At load only._\n\n' : '';
    return `## ${title}\n\n${note}${items.join('\n')}\n`;
  };
  const page = [
    '# Functions\n',
    'To compute a value in a config, call a function. Try one in the shell first:\n',
    '```console\n$ jaffle eval \'format("web-%03d", 7)\'\n"web-007"\n```\n',
    `\`[x]\` may be left out, and \`x...\` takes any number of arguments. An argument may be named, as in
\`env("PORT", default=80)\`, and \`max(list...)\` spreads a list. A [rule](rules.md) can apply any function
to matched text, except for those marked _at load only_.\n`,
    ...Object.entries(families).map(([title, definitions]) => section(title, definitions)),
    section(
      'Methods',
      METHODS,
      (name, [self, ...others]) => `${self.name}.${signatureOf(name, others)}`,
    ),
    section('Filters', FILTERS, (name) => `\${value | ${name}}`),
  ].join('\n');
  const path = join(ROOT, 'docs/functions.md');
  await expect(
    await format(page, { ...(await resolveConfig(path)), filepath: path }),
  ).toMatchFileSnapshot(path);
});
