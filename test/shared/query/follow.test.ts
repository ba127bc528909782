import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { followedId, followTerm, negated } from '../../../shared/query/print.ts';
import { Query } from '../../../shared/query/query.ts';
import { idsIn } from '../../../shared/records/ids.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { Digests } from '../../../shared/view/held/digests.ts';
import { LineBuffer } from '../../../shared/view/held/line-buffer.ts';
import { Selection } from '../../../shared/view/selection.ts';
import { ruleHost } from '../../support/rule-host.ts';

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const UUID = '58b638c9-85d9-4a1e-8c1c-66d891aa01ff';

/** The lines at which the records that the page finds begin, counted from 1. */
async function found(text: string, lines: string[], root = NO_RULES.root) {
  const buffer = new LineBuffer();
  buffer.append({
    seq: 1,
    count: lines.length,
    time: 0,
    source: 'a',
    stream: 'stdout',
    text: lines.join('\n'),
  });
  const digests = new Digests(buffer, await Pipeline.compile({ ...NO_RULES, root }, ruleHost), 0);
  const query = await Query.compile(text, engines);
  const selection = new Selection(digests, {
    query,
    shows: () => true,
    minimumRank: 0,
    after: 0,
    plain: false,
  });
  while (!selection.isComplete) selection.step();
  return [...selection.index.slice(0, Infinity)];
}

test.each([
  [
    'req-1',
    ['{"reqId":"req-1"}', 'for req-1.', '{"msg":"a\\nreq-1"}'],
    ['req-10', 'my-req-1', 'req-1-2'],
  ],
  [
    '42',
    ['order_id=42', '{"userId": 42}', "{'id': '42'}"],
    ['took 42 ms', 'pid=42', 'id=420', 'id=42.5', 'valid=42'],
  ],
  [TRACE, [`traceparent=00-${TRACE}-01`, TRACE.toUpperCase()], [`${TRACE}0`]],
])('follow:%s finds the id as a whole', async (id, hits, misses) => {
  expect(await found(followTerm(id), [...hits, ...misses])).toEqual(
    hits.map((_, index) => index + 1),
  );
});

test('an id is found although a rule has cut its field or hidden its line', async () => {
  const lines = [
    '{"msg":"a","n":1,"reqId":"req-1"}',
    '{"msg":"b","n":2,"reqId":"req-2"}',
    'said',
    '  gone req-1',
    'req-1',
  ];
  const rules = { suppress: ['gone'], pick: [{ fields: ['n'] }], replace: [] };
  expect(await found('req-1', lines, rules)).toEqual([5]);
  expect(await found('follow:req-1', lines, rules)).toEqual([1, 3, 5]);
  expect(await found('follow:req-1 OR follow:req-2', lines, rules)).toEqual([1, 2, 3, 5]);
  expect(await found(negated('follow:req-1'), lines, rules)).toEqual([2]);
});

test.each([
  [`[${UUID}] Started`, [UUID]],
  [`trace ${TRACE} of req-1a`, [TRACE, 'req-1a']],
  ['done jobId=mail:7 user={"id":7} x-request-id: abc', ['mail:7', '7', 'abc']],
  ['pid=7 valid=yes id=null req-body at 1797731320095123456', []],
])('the ids in %s are found, and each finds its own line', async (line, ids) => {
  expect(idsIn(line).map(({ value }) => value)).toEqual(ids);
  for (const id of ids) {
    expect(followedId(followTerm(id))).toBe(id);
    expect(await found(followTerm(id), [line])).toEqual([1]);
  }
});
