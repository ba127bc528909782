import { attempt, fail, nearest, suggest } from '../../../shared/hcl/diagnostic.ts';
import { block, decodeFields, type Block } from '../../../shared/hcl/shapes/block.ts';
import { childrenOf, listOf, mapOf } from '../../../shared/hcl/shapes/collections.ts';
import { data, type Data } from '../../../shared/hcl/shapes/data.ts';
import { decodePart, inheritMask } from '../../../shared/hcl/shapes/masks.ts';
import { boolean, duration, systemText, text } from '../../../shared/hcl/shapes/scalars.ts';
import {
  about,
  attribute,
  type Decoded,
  type Fields,
  type Shape,
} from '../../../shared/hcl/shapes/shape.ts';
import { mismatch, toText, type Value } from '../../../shared/hcl/values.ts';
import { glob, sourceName, sourceNames } from './attributes.ts';
import { LAUNCH_FIELDS, SOURCE_FIELDS } from './sources.ts';

export const WATCHDOG_CLASS = 'jaffle.app.watchdog.WatchdogApp';
const PYTEST_CLASS = 'jaffle.app.pytest.PyTestRunnerApp';

export const kernel = block('a kernel', {
  kernel_name: about(
    systemText,
    'The kernelspec to start. By default, ipykernel in the nearest Python.',
  ),
  python: about(
    systemText,
    'The interpreter to start ipykernel with, in the place of a kernelspec.',
  ),
  pass_env: about(
    listOf(text),
    'Accepted for the original Jaffle. A kernel inherits the whole environment.',
  ),
  ...LAUNCH_FIELDS,
  groups: SOURCE_FIELDS.groups,
  disabled: SOURCE_FIELDS.disabled,
  logger: SOURCE_FIELDS.logger,
});

function toClassName(value: Value): string {
  const name = toText(value);
  if (/^[\p{ID_Start}_]\p{ID_Continue}*(?:\.[\p{ID_Start}_]\p{ID_Continue}*)+$/u.test(name))
    return name;
  return mismatch(
    'a Python class',
    value,
    'Write it with its module, like "my_package.app.MyApp".',
  );
}

/**
 * The shape of an app's options. The original Python Jaffle ignores unknown options, so they get a
 * warning, and only a likely misspelling is an error.
 */
function options<F extends Fields>(what: string, fields: F): Shape<Block<F>> {
  const known = Object.keys(fields);
  return {
    ...block(what, fields),
    decode(layers, context) {
      const written = childrenOf(layers, context);
      const children = inheritMask(new Map(written), written);
      for (const [name, [{ key }]] of children) {
        if (known.includes(name) || nearest(name, known)) continue;
        const title = `"${name}" is not used in ${what}`;
        context.diagnostics.push({
          severity: 'warning',
          title,
          remedy: suggest(name, known),
          range: key.range,
        });
        children.delete(name);
      }
      return decodeFields(what, fields, children, context);
    },
  };
}

const texts = listOf(text);
const clearCache = about(texts, 'The modules to import afresh, with their submodules.');
const codeBlocks = about(
  texts,
  'Python to run in the kernel. `{event}` is a dict that describes the change.',
);

const handler = options('a handler', {
  watch_path: about(systemText, "The folder to watch. By default, the kernel's."),
  patterns: about(
    listOf(glob),
    'fnmatch patterns for the absolute path, in which `*` crosses `/`.',
  ),
  ignore_patterns: about(listOf(glob), 'Patterns of the paths to leave out.'),
  ignore_directories: about(boolean, 'Leaves out events about folders.'),
  case_sensitive: about(boolean, 'Whether the patterns mind case.'),
  debounce: about(duration, 'How long changes must pause.'),
  throttle: about(duration, 'The least time between two runs.'),
  clear_cache: clearCache,
  code_blocks: codeBlocks,
  functions: codeBlocks,
  jobs: about(sourceNames, 'The jobs to run afterwards, in order.'),
});

export type HandlerBlock = Decoded<typeof handler>;

const watchdogOptions = options("a WatchdogApp's options", {
  handlers: about(listOf(handler), 'What to do on which changes.'),
});

const pytestOptions = options("a PyTestRunnerApp's options", {
  args: about(texts, "pytest's arguments. By default, -s -v."),
  auto_test: about(listOf(glob), 'Test files, which run when they change.'),
  auto_test_map: about(mapOf(glob), 'Leads from a changed file to its test file.'),
  clear_cache: clearCache,
});

const appArguments = about(texts, 'What its initialize() is given.');

const tornadoOptions = options("a TornadoBridgeApp's options", {
  app_class: about(attribute(toClassName), 'The application to run.'),
  args: appArguments,
  argv: appArguments,
  threaded: about(boolean, 'Gives it a thread and a loop of its own.'),
  clear_cache: clearCache,
});

type Options =
  | Data
  | Decoded<typeof watchdogOptions>
  | Decoded<typeof pytestOptions>
  | Decoded<typeof tornadoOptions>;

/** The classes that come with Jaffle. */
const OPTIONS_BY_CLASS = new Map<string, Shape<Options>>([
  [WATCHDOG_CLASS, watchdogOptions],
  [PYTEST_CLASS, pytestOptions],
  ['jaffle.app.tornado.TornadoBridgeApp', tornadoOptions],
  ['jaffle.app.base.BaseJaffleApp', data],
]);

const appClass = attribute((value) => {
  const name = toText(value);
  const near =
    name.startsWith('jaffle.app.') &&
    !OPTIONS_BY_CLASS.has(name) &&
    nearest(name, OPTIONS_BY_CLASS.keys());
  if (near) fail(`Jaffle has no class "${name}"`, `Did you mean "${near}"?`);
  return toClassName(value);
});

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The fields spell the type.
const appWith = (ownOptions: Shape<Options>) =>
  block(
    'an app',
    {
      class: about(appClass, 'The Python class to make an instance of, with its module.'),
      kernel: about(
        sourceName,
        'The kernel that it lives in. It may be left out if there is only one.',
      ),
      start: about(text, 'Python to run once all the apps of its kernel exist.'),
      options: about(ownOptions, 'What the class is configured with.'),
      ...SOURCE_FIELDS,
    },
    { class: `"${PYTEST_CLASS}"` },
  );

/** The shape of an `app` block, whose options depend on its class. */
export const app: ReturnType<typeof appWith> = {
  ...appWith(data),
  decode(layers, context) {
    const written = childrenOf(layers, context).get('class');
    const name =
      written && attempt([], () => decodePart(context, () => text.decode(written, context)).value);
    return appWith(OPTIONS_BY_CLASS.get(name ?? '') ?? data).decode(layers, context);
  },
};

export function handlersOf({ options: given }: Decoded<typeof app>): HandlerBlock[] {
  return (given && 'handlers' in given && given.handlers) || [];
}
