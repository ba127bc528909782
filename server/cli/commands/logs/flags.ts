import { Option, type Command } from 'commander';
import { BUDGET_BYTES } from '../../../../shared/brief/budget.ts';
import { parseCursor } from '../../client/cursor.ts';
import { repeated, wholeNumber, withPretty, withVariables } from '../../flags.ts';

/** Each of these decides what is printed, so a command can have only one. */
const MODES = ['follow', 'context', 'count', 'countBy', 'patterns'];

function mode(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.conflicts(MODES.filter((name) => name !== option.attributeName()));
}

export function withLogsFlags(command: Command): Command {
  return withPretty(withVariables(command))
    .addOption(mode('-f, --follow', 'go on printing new lines'))
    .option('-n, --lines <count>', 'only the last lines', wholeNumber())
    .option('--query <query>', "only records that match, as in the dashboard's search")
    .option('--since <time>', 'only from then on, as in 5m, 10:30, yesterday or restart')
    .option('--until <time>', 'only up to then')
    .option('--after <seq>', 'only the lines after this sequence number or cursor', parseCursor)
    .addOption(
      new Option('--around <seq>', 'the record that has this line, and those round it')
        .argParser(wholeNumber())
        .conflicts(['follow', 'after']),
    )
    .addOption(
      new Option(
        '--brief',
        'summarise to fit in 8 kB, and hide likely secrets, for a coding agent',
      ).conflicts(['follow', 'count', 'countBy', 'patterns', 'json']),
    )
    .option(
      '--max-bytes <size>',
      'another size for --brief',
      wholeNumber(BUDGET_BYTES.most, BUDGET_BYTES.least),
    )
    .addOption(
      mode('--context <count>', 'also print so many records before and after each match').argParser(
        wholeNumber(1000),
      ),
    )
    .addOption(mode('--count', 'print how many records there are'))
    .addOption(mode('--count-by <field>', "count the records by a field's values, as in status"))
    .addOption(mode('--patterns', 'group the records by their messages, the noisiest first'))
    .option('--url <link>', "read a teammate's logs, by the link that they shared")
    .option(
      '--rules <file>',
      "apply this file's rules, and not the project's (repeatable)",
      repeated,
    )
    .option('--raw', 'apply no rules')
    .option('--json', 'print JSON: an object for each line, or the counts');
}
