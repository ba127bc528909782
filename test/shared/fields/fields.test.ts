import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { suggestionsFor } from '../../../shared/fields/completion.ts';
import { FieldCounts, unknownFieldIn, ValueCounts } from '../../../shared/fields/counts.ts';
import { quoteValue } from '../../../shared/query/print.ts';
import { Query } from '../../../shared/query/query.ts';
import { RecordText } from '../../../shared/records/record-text.ts';

const records = [
  '{"time":1,"msg":"done","res":{"statusCode":200},"user":{"city":"San Jose"},"a b":1}',
  '{"time":2,"msg":"done","res":{"statusCode":500},"user":{"city":"Oslo \\"N\\""}}',
  'level=info msg=slow status=200 took=1.5s',
  '10.0.0.1 - - [01/Mar/2026:10:00:00 +0000] "GET /users?id=1 HTTP/1.1" 404 12',
  'plain text',
].map((line) => {
  const text = new RecordText([line]);
  return { origin: { source: 'api', stream: 'stdout' }, rank: 1, text, original: text };
});

const counts = new FieldCounts();
records.forEach((record) => counts.add(record));
const fields = counts.summaries(10);

test('fields are counted across formats, the commonest first and the routine ones last', () => {
  expect(fields[0]).toMatchObject({
    field: 'status',
    records: 4,
    values: [
      { value: '200', count: 2 },
      { value: '404', count: 1 },
      { value: '500', count: 1 },
    ],
  });
  expect(fields.at(-1)!.field).toBe('time');
  expect(fields.find(({ field }) => field === 'duration')!.numbers!.max).toBe(1500);
});

test('a search for a listed value finds as many records as are counted', async () => {
  for (const { field, values } of fields) {
    for (const { value, count } of values) {
      const query = await Query.compile(`${field}=${quoteValue(value)}`, engines);
      expect(
        records.filter((record) => query!.test(record)),
        `${field}=${value}`,
      ).toHaveLength(count);
    }
  }
});

test('numbers stay exact when there are too many to list', () => {
  const values = new ValueCounts('ms', 5);
  for (let amount = 200; amount >= 1; amount--) values.add(String(amount));
  expect(values.summary()).toMatchObject({
    records: 200,
    hasMore: true,
    numbers: { median: 100, p95: 190, max: 200 },
  });
});

test.each([
  ['so|', ['source:|']],
  ['x -(source:api,w|)', ['x -(source:api,web|)']],
  ['cit| rest', ['user.city=| rest']],
  ['user.city=san|', ['user.city="San Jose"|']],
  ['status>=4|', ['status>=404|']],
  ['level>=w|', ['level>=warning|']],
  ['since:r|', ['since:restart|', 'since:yesterday|']],
  ['"a sta|', []],
  ['http://sta|', []],
  ['status=200|', []],
  ['a |', []],
])('%s is completed as %j', (typed, expected) => {
  const offered = suggestionsFor(typed.replace('|', ''), typed.indexOf('|'), {
    sources: ['api', 'web'],
    fields,
  });
  expect(
    offered.map(({ query, caret }) => `${query.slice(0, caret)}|${query.slice(caret)}`),
  ).toEqual(expected);
});

test.each([
  ['stauts>=500', { field: 'stauts', nearest: 'status' }],
  ['a OR -city=Oslo', { field: 'city', nearest: 'user.city' }],
  ['zzzzzz=1', { field: 'zzzzzz', nearest: undefined }],
  ['user!=1 status=1 level>=error', undefined],
])('the unknown field of %s', (query, expected) => {
  expect(unknownFieldIn(query, counts.names)).toEqual(expected);
});
