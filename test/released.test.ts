// What a release offered keeps working, and what users stored with it opens whole. Each folder in
// fixtures/released was written by that release, and is never edited.
import { cpSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { test } from './support/fixtures.ts';
import { ROOT, type Sandbox } from './support/sandbox.ts';
import { surfaceOf } from './support/surface.ts';

const RELEASES = join(ROOT, 'test/fixtures/released');

describe.for(readdirSync(RELEASES))('release %s', (release) => {
  const linesOf = (name: string) =>
    readFileSync(join(RELEASES, release, name), 'utf8')
      .trimEnd()
      .split('\n');
  const printed = (name: string) => linesOf(name).map((line) => JSON.parse(line));

  /** Git ignores two of the files under their true names. */
  function unpack(sandbox: Sandbox) {
    cpSync(join(RELEASES, release), sandbox.directory, { recursive: true });
    renameSync(sandbox.path('runtime'), sandbox.path('.jaffle'));
    renameSync(sandbox.path('local.hcl'), sandbox.path('jaffle.local.hcl'));
  }

  test('its history reads the same, with and without its rules', async ({ sandbox }) => {
    unpack(sandbox);
    expect(await sandbox.lines('--raw')).toMatchObject(printed('raw.jsonl'));
    expect(await sandbox.lines()).toMatchObject(printed('shown.jsonl'));
  });

  test('its project runs on, with the same links and history', async ({ sandbox }) => {
    unpack(sandbox);
    const { token, viewerToken } = JSON.parse(sandbox.read('.jaffle/project.json'));
    const { id } = JSON.parse(sandbox.read('.jaffle/history/format.json'));
    const server = await sandbox.start();
    await server.reaches('api', 'succeeded');
    expect([server.token, server.stderr]).toEqual([token, expect.not.stringContaining('jaffle:')]);

    const headers = { Authorization: `Bearer ${viewerToken}` };
    const asViewer = await (await fetch(`${server.url}/api/state`, { headers })).json();
    const old = printed('shown.jsonl');
    expect(asViewer).toMatchObject({ role: 'viewer', feed: { id, runStart: old.at(-1).seq } });
    const lines = await sandbox.lines();
    expect(lines.slice(0, old.length)).toMatchObject(old);
    expect(lines.slice(old.length).map(({ text }) => text)).toContain('GET /ORDERS 200');
  });

  test('its commands, flags, attributes and JSON keys are all still there', async ({ sandbox }) => {
    const today = await surfaceOf(sandbox);
    expect(linesOf('surface.txt').filter((item) => !today.includes(item))).toEqual([]);
  });
});
