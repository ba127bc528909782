// This folder is `jaffle mcp`, which offers the project's commands as tools for a coding agent,
// over standard input and output. Start with `tools.ts`, which declares the five tools; each has a
// file of its name, and `project.ts` has what they share. The server keeps no state: each call
// finds the project anew, so it survives the project's restart.
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { McpServer, type CallToolResult } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import packageJson from '../../../../package.json' with { type: 'json' };
import { asData, shortened } from '../../../../shared/brief/budget.ts';
import { messageOf } from '../../../../shared/wording/errors.ts';
import { ProjectFiles } from '../../../config/inputs/files.ts';
import { foldersAbove } from '../../../config/inputs/folders-above.ts';
import { warn } from '../../../terminal/output.ts';
import type { ConfigOptions } from '../../options.ts';
import { INSTRUCTIONS, TOOLS } from './tools.ts';

const MAX_ERROR_LENGTH = 1500;

/**
 * Moves up to the nearest folder with a config, since a client may start us in a subfolder. Folders
 * that belong to another user are skipped.
 */
function enterProject(): void {
  const isProject = (folder: string): boolean => Boolean(new ProjectFiles(folder).defaultFile());
  const isOurs = (folder: string): boolean => statSync(folder).uid === process.getuid?.();
  if (!isProject('.'))
    process.chdir(foldersAbove(process.cwd()).filter(isOurs).find(isProject) ?? '.');
}

async function resultOf(answer: () => Promise<string>): Promise<CallToolResult> {
  try {
    return { content: [{ type: 'text', text: await answer() }] };
  } catch (error) {
    const text = shortened(messageOf(error), MAX_ERROR_LENGTH).split('\n').map(asData).join('\n');
    return { isError: true, content: [{ type: 'text', text }] };
  }
}

export async function run(
  _args: string[],
  options: ConfigOptions & { readOnly?: boolean },
): Promise<number> {
  enterProject();
  const createServer = (): McpServer => {
    const server = new McpServer(
      { name: 'jaffle', version: packageJson.version },
      { instructions: INSTRUCTIONS },
    );
    for (const { name, call, ...config } of TOOLS) {
      if (options.readOnly && !config.annotations.readOnlyHint) continue;
      server.registerTool(name, config, (input, { mcpReq }) =>
        resultOf(() => call(input, { options, signal: mcpReq.signal })),
      );
    }
    return server;
  };
  serveStdio(createServer, { onerror: (error) => warn(error.message) });
  if (process.stdin.isTTY)
    warn('This speaks MCP on standard input. "jaffle init --agents CLIENT" registers it.');
  await Promise.race([once(process.stdin, 'end'), once(process.stdin, 'close')]);
  return 0;
}
