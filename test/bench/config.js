import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { JAFFLE, medians, report, timeNode } from './harness.js';

export const title = 'Checking a config, whole command';

/** Fifty lines: a service with its variables, locals and rules. */
const service = (n) => `variable "port_${n}" {
  description = "Where service ${n} listens"
  type        = number
  default     = ${3000 + n}

  validation {
    condition     = var.port_${n} > 1024
    error_message = "Use a port above 1024."
  }
}

variable "flags_${n}" {
  type    = map(string)
  default = { cache = "on", workers = 2 }
}

locals {
  name_${n}  = format("service-%04d", ${n})
  url_${n}   = "http://localhost:\${var.port_${n}}/\${local.name_${n}}"
  flags_${n} = [for key, value in var.flags_${n} : "--\${key}=\${value}"]
}

# One of many, each after the one before.
process "service_${n}" {
  command    = "node \${local.name_${n}}.js \${join(" ", local.flags_${n})}"
  port       = var.port_${n}
  depends_on = ${n === 0 ? '[]' : `["service_${n - 1}"]`}
  restart    = "on_failure"

  env = merge({ URL = local.url_${n} }, { NAME = upper(local.name_${n}) })

  ready {
    http    = "\${local.url_${n}}/health"
    timeout = "30s"
  }

  watch {
    patterns = ["services/${n}/**/*.js"]
  }

  logger {
    suppress_regex = ["GET /service-${n}/health"]

    replace_regex = [{
      from = "^took (\\\\d+) ms in ${n}$"
      to   = "\${fg('yellow')}\\\\1 ms\${reset()}"
    }]
  }
}

`;

/** Each goes past a counted limit in a way of its own. */
const RUNAWAYS = {
  'a huge range': 'range(1e12)',
  'a huge width': 'format("%999999999d", 1)',
  'endless recursion': 'forever(0)',
  'branching recursion': 'fibonacci(80)',
  'nested loops': '[for a in range(1e5) : [for b in range(1e5) : b if false]]',
  'many reversals of a huge text': `[${Array(100).fill('("a" * 9e5)[::-1] == ""')}]`,
};

const FUNCTIONS = `function "forever" { params = [n], result = forever(n + 1) }
function "fibonacci" { params = [n], result = n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2) }`;

function timeRefusal(expression, directory) {
  writeFileSync(join(directory, 'runaway.hcl'), `${FUNCTIONS}\nlocals { a = ${expression} }`);
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [JAFFLE, 'check', 'runaway.hcl'], {
    cwd: directory,
  });
  if (status !== 2 || !stderr.includes('more than'))
    throw new Error(`${expression} was not refused for a limit: ${stderr}`);
  return performance.now() - started;
}

export async function run(directory) {
  const check = (name, text) => {
    writeFileSync(join(directory, name), text);
    return () => timeNode([JAFFLE, 'check', name], directory, join(directory, 'output'));
  };
  const services = (count) => Array.from({ length: count }, (_, n) => service(n)).join('');
  const { one, large, huge } = await medians(
    {
      one: check('one.hcl', 'process "a" { command = "true" }'),
      large: check('large.hcl', services(100)),
      huge: check('huge.hcl', services(1000)),
    },
    11,
  );
  report('one line', one, 'ms');
  report('added by 5,000 lines', large - one, 'ms');
  report('added by 50,000 lines', huge - one, 'ms');
  report('50,000 lines / 5,000 lines, of what they add', (huge - one) / (large - one), 'times', 12);

  const refusals = await medians(
    Object.fromEntries(
      Object.entries(RUNAWAYS).map(([name, text]) => [name, () => timeRefusal(text, directory)]),
    ),
  );
  for (const [name, ms] of Object.entries(refusals)) report(`refusing ${name}`, ms, 'ms');
}
