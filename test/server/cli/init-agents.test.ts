import { readFileSync } from 'node:fs';
import { parse as parseJson } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';

const ALL = ['init', '--agents', 'claude', 'cursor', 'vscode', 'codex'];
const FILES = [
  'AGENTS.md',
  '.mcp.json',
  '.cursor/mcp.json',
  '.vscode/mcp.json',
  '.codex/config.toml',
];

test('it keeps the rest of each file, and changes nothing the second time', async ({ sandbox }) => {
  const notes = Buffer.from('# Caf\xe9\r\n\r\nOur notes', 'latin1');
  sandbox.write({
    'AGENTS.md': notes,
    '.mcp.json': '\ufeff{\n\t"mcpServers": {\n\t\t"café": { "command": "x" }\n\t}\n}\n',
    '.vscode/mcp.json': '{\n  // Ours\n  "inputs": [1, 2],\n}\n',
    '.codex/config.toml': 'model = "é" # ours\n[mcp_servers.other]\ncommand = "x"',
  });
  expect((await sandbox.run(ALL)).code).toBe(0);
  const read = () => FILES.map((name) => readFileSync(sandbox.path(name)));
  const first = read();
  expect(first[0]!.subarray(0, notes.length)).toEqual(notes);
  expect(sandbox.read('AGENTS.md')).toMatch(
    /Our notes\r\n\r\n<!-- jaffle -->\r\n[^]*`jaffle errors`/,
  );
  expect(JSON.parse(sandbox.read('.mcp.json').slice(1)).mcpServers).toEqual({
    café: { command: 'x' },
    jaffle: { command: 'jaffle', args: ['mcp'] },
  });
  expect(JSON.parse(sandbox.read('.cursor/mcp.json')).mcpServers.jaffle.args).toEqual([
    'mcp',
    '-C',
    '${workspaceFolder}',
  ]);
  expect(sandbox.read('.vscode/mcp.json')).toContain('// Ours');
  expect(parseJson(sandbox.read('.vscode/mcp.json'))).toMatchObject({
    inputs: [1, 2],
    servers: { jaffle: { type: 'stdio' } },
  });
  expect(parseToml(sandbox.read('.codex/config.toml'))).toEqual({
    model: 'é',
    mcp_servers: { other: { command: 'x' }, jaffle: { command: 'jaffle', args: ['mcp'] } },
  });

  expect((await sandbox.run(ALL)).stdout).not.toContain('Added');
  expect(read()).toEqual(first);
});

test('a project that has Jaffle as a dependency runs its own', async ({ sandbox }) => {
  await sandbox.write({ 'node_modules/.bin/jaffle': '' }).run(['init', '--agents', 'claude']);
  expect(JSON.parse(sandbox.read('.mcp.json')).mcpServers.jaffle).toEqual({
    command: 'npx',
    args: ['--no-install', 'jaffle', 'mcp'],
  });
});

test.for([
  ['.mcp.json', '{\n"a": }', 'line 2 is not JSON'],
  ['.mcp.json', '{"mcpServers": []}', 'must be an object'],
  ['.codex/config.toml', 'mcp_servers = { a = {} }', 'Cannot add to .codex/config.toml'],
  ['AGENTS.md', Buffer.from('\ufeffhi', 'utf16le'), 'UTF-16'],
] as const)(
  'a %s that cannot be added to stops it before any file is written',
  async ([name, text, cause], { sandbox }) => {
    expect(await sandbox.write({ [name]: text }).run(ALL)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(cause),
    });
    expect(FILES.filter((each) => sandbox.read(each))).toEqual([name]);
  },
);

test('an unknown client gets the list', async ({ sandbox }) => {
  expect(await sandbox.run(['init', '--agents', 'emacs'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('claude, cursor, vscode, codex'),
  });
});
