import { resolve } from 'node:path';
import { Budget } from '../../shared/hcl/budget.ts';
import { attempt, isError, type Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { createLibrary, pureFunctions } from '../../shared/hcl/functions/library.ts';
import type { JqCalls } from '../../shared/rules/jq/jq.ts';
import { engines } from '../engines.ts';
import { AutoPorts } from '../process/ports.ts';
import { Commands } from './functions/commands.ts';
import { ConfigError } from './config-error.ts';
import { ProjectFiles } from './inputs/files.ts';
import type { Machine } from './functions/machine.ts';
import { readInputs, type InputOptions } from './inputs/index.ts';
import { LazyValues } from './language/lazy-values.ts';
import type { Loading } from './language/loading.ts';
import { rootPlace } from './language/module-call.ts';
import { Module } from './language/module.ts';
import { OutsideValues, type Assignment } from './language/outside-values.ts';
import { interruptibleJq, JqNeeded, WITHOUT_JQ } from './language/load-time-jq.ts';
import { Secrets } from './secrets/secrets.ts';
import { Timeout } from './language/timeout.ts';

export interface LoadOptions extends Machine, InputOptions {
  /** Commands run on a terminal, unless they set `tty` themselves. */
  tty?: boolean;
  /** Telemetry is taken in, whatever the config says. */
  telemetry?: boolean;
  /** From the command line, in order. */
  assignments: Assignment[];
  autoPorts?: AutoPorts;
  /** When Jaffle started, if that was in another process. */
  startedAt?: number;
  /** Limits in place of a load's own: how many commands `exec` may run, and the time for the rest. */
  limits?: { commands?: number; seconds?: number };
}

export interface Opened {
  files: string[];
  warnings: Diagnostic[];
  consulted: string[];
}

/** Reads a project's files, and lets `use` evaluate them. Throws a `ConfigError` with all that is wrong. */
export async function withConfig<T>(
  options: LoadOptions,
  use: (root: Module) => T,
): Promise<T & Opened> {
  const tools = {
    regex: await engines.regex(),
    commands: new Commands(options.limits?.commands),
    startedAt: options.startedAt,
    autoPorts: options.autoPorts ?? new AutoPorts(),
  };
  const replaceEngines = (): void => {
    tools.regex.restart();
    engines.forgetJq();
  };
  const openWith = (loadedJq?: JqCalls): T & Opened => {
    const timeout = new Timeout(replaceEngines, options.limits?.seconds);
    const jq = loadedJq ? interruptibleJq(loadedJq, timeout) : WITHOUT_JQ;
    return open(options, { ...tools, jq, timeout, budget: new Budget(timeout) }, use);
  };
  try {
    return openWith();
  } catch (error) {
    if (!(error instanceof JqNeeded)) throw error;
    return openWith(await engines.jq());
  }
}

function open<T>(
  options: LoadOptions,
  tools: Pick<Loading, 'regex' | 'jq' | 'commands' | 'autoPorts' | 'timeout' | 'budget'>,
  use: (root: Module) => T,
): T & Opened {
  const { directory } = options;
  const diagnostics: Diagnostic[] = [];
  const files = new ProjectFiles(directory, diagnostics);
  const { names, bodies, dotenv } = readInputs(options, files, diagnostics);
  const { environment } = dotenv;
  const { regex, jq, budget } = tools;
  const outside = new OutsideValues(
    environment,
    createLibrary(pureFunctions(regex, (...args) => jq.run(...args))),
    budget,
  );
  const automatic = files.automaticVariableFiles().map((file) => ({ file }));
  outside.read([...automatic, ...options.assignments], files, { regex, diagnostics });

  const secrets = new Secrets();
  const loading: Loading = {
    ...tools,
    ...{ directory, environment, files, diagnostics, outside, secrets, dotenv },
    tty: options.tty ?? false,
    firstFile: resolve(directory, names[0] ?? 'jaffle.hcl'),
    values: new LazyValues(),
    modules: 0,
  };
  const isReadable = !diagnostics.some(isError);
  // The root module is opened even after errors, to learn which variables those errors must not
  // quote.
  const root = attempt(diagnostics, () => new Module(loading, rootPlace(names), bodies));
  const result = root && isReadable ? attempt(diagnostics, () => use(root)) : undefined;

  const found = secrets.maskDiagnostics(inSourceOrder(diagnostics, names));
  const consulted = [...files.consulted];
  if (!result || found.some(isError)) throw new ConfigError(found, consulted);
  return { ...result, files: names, warnings: found, consulted };
}

/**
 * Sorts diagnostics by file and position, and drops repeats, since the copies of a block or a
 * module have the same faults.
 */
function inSourceOrder(diagnostics: Diagnostic[], files: string[]): Diagnostic[] {
  const order = [
    ...new Set([undefined, ...files, ...diagnostics.map(({ range }) => range?.file.name)]),
  ];
  const place = ({ range }: Diagnostic): number => order.indexOf(range?.file.name);
  const distinct = new Map(
    diagnostics.map((each) => [
      `${place(each)} ${each.range?.start} ${each.title} ${each.remedy}`,
      each,
    ]),
  );
  return [...distinct.values()].sort(
    (a, b) => place(a) - place(b) || (a.range?.start ?? 0) - (b.range?.start ?? 0),
  );
}
