import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect, onTestFinished } from 'vitest';
import type { Sandbox } from './sandbox.ts';

/** The official MCP client, connected to `jaffle mcp`. Every answer is checked against the budget. */
export async function connectAgent(
  sandbox: Sandbox,
  { args = [] as string[], folder = '.', env = {} } = {},
) {
  const client = new Client({ name: 'test', version: '1' });
  const command = { command: process.execPath, args: [sandbox.bin, 'mcp', ...args] };
  await client.connect(
    new StdioClientTransport({
      ...command,
      cwd: sandbox.path(folder),
      env: sandbox.environment(env),
    }),
  );
  onTestFinished(() => client.close());

  const attempt = async (name: string, input: Record<string, unknown> = {}) => {
    const { content, isError = false } = await client.callTool(
      { name, arguments: input },
      { timeout: 180_000 },
    );
    const text: string = content[0].text;
    const bytes = Number(input.max_bytes ?? 8000);
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(Math.max(bytes, 2000));
    expect(text.split('\n').length).toBeLessThanOrEqual(Math.max(bytes, 2000) / 40);
    return { text, isError };
  };
  const answering =
    (wantsError: boolean) => async (name: string, input?: Record<string, unknown>) => {
      const { text, isError } = await attempt(name, input);
      expect(isError, text).toBe(wantsError);
      return text;
    };
  return { client, call: answering(false), refusal: answering(true) };
}

export const cursorIn = (answer: string) => /^cursor: (\S+)$/m.exec(answer)![1]!;
