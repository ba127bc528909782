import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { findProblems } from '../../support/problems.ts';

const REFUSED = 'Error: connect ECONNREFUSED 127.0.0.1:4000';

test.for([
  ['says that it listens', [[2, 'listening']], []],
  ['crashes', [[2, 'TypeError: broken']], ['TypeError: broken', REFUSED]],
  ['only prints something much later', [[60, 'cache is warm']], [REFUSED]],
] as const)(
  'a connection is refused during a reload, and the server %s',
  async ([, lines, left], { sandbox }) => {
    const { finder, print } = await findProblems(sandbox.directory);
    print({ source: 'api', stream: 'event', level: 'info' }, ['started with pid 1 on port 4000']);
    print({ source: 'api', time: 100_000 }, ['[nodemon] restarting due to changes...']);
    print({ source: 'web', time: 101_000 }, [REFUSED]);
    for (const [seconds, line] of lines)
      print({ source: 'api', time: 100_000 + seconds * 1000 }, [line]);
    expect(finder.problems().map(({ message }) => message)).toEqual(left);
  },
);
