import { expect, test } from 'vitest';
import { detectLevel } from '../../../shared/log/level.ts';

test.each([
  ['{"level":"warn","msg":"ERROR ahead"}', 'warning'],
  ['{"pid":1,"level":20}', 'debug'],
  ['{"level": 60}', 'critical'],
  ['{"severity":"ERROR"}', 'error'],
  ['{"player":{"level":50},"level":30}', 'info'],
  ['{"player":{"level":50}}', undefined],
  ['{"level":3}', undefined],
  ['web-1  | {"level":"error"}', 'error'],
  ['{"level":"constructor"}', undefined],
  ['time="2020-01-02T03:04:05Z" level=error msg="x"', 'error'],
  ['2020-01-02 03:04:05,678 WARNING low disk', 'warning'],
  ['ERROR:root:it broke', 'error'],
  ['INFO retrying after ERROR', 'info'],
  ['[warn] deprecated', 'warning'],
  ['error[E0308]: mismatched types', 'error'],
  ['TypeError: x is undefined', 'error'],
  ['npm warn deprecated', 'warning'],
  ['msg="set level=debug now" level=error', 'error'],
  ['Traceback (most recent call last):', 'error'],
  ['java.io.IOException: closed', 'error'],
  ['FAILED tests/test_a.py::test_b - assert 1 == 2', 'error'],
  [' FAIL  src/a.test.ts', 'error'],
  ['FAILOVER is on', undefined],
  ['no error was found', undefined],
  ['GET /ERROR 200', undefined],
  ['DEBUG=1 ERROR_COUNT 0', undefined],
  [`${'word '.repeat(30)}ERROR`, undefined],
])('%s', (line, level) => {
  expect(detectLevel(line)).toBe(level);
});
