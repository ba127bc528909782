import { fail } from '../diagnostic.ts';
import { countGraphemes } from '../formats/graphemes.ts';
import { encodeJson } from '../json.ts';
import { tidy } from '../operators.ts';
import { hasSensitive, markIf, withoutMarks, withoutOwnMark } from '../sensitive.ts';
import { compareValues, distinct, toSet, unify } from '../unify.ts';
import {
  areEqual,
  checkCount,
  compareText,
  describeValue,
  mismatch,
  toBoolean,
  toText,
  ValueSet,
  type Value,
} from '../values.ts';
import {
  anyValue,
  define,
  integer,
  list,
  moving,
  number,
  optional,
  rest,
  texts,
} from './definition.ts';

const items = list('list');

const isTrue = (value: Value): boolean => value !== null && toBoolean(value);

function range(first: number, second: number | undefined, given: number | undefined): Value {
  const [start, limit] = second === undefined ? [0, first] : [first, second];
  const step = given ?? (limit < start ? -1 : 1);
  const length = Math.ceil(tidy((limit - start) / step));
  if (step === 0 || (limit - start) / step < 0) {
    fail(
      `A step of ${step} does not lead from ${start} to ${limit}`,
      'Change the step, or leave it out.',
    );
  }
  checkCount(length);
  const numbers: number[] = [];
  for (let index = 0; index < length; index++) numbers.push(tidy(start + index * step));
  return numbers;
}

/** What all the lists become under one type, each as a set of JSON texts. */
function memberships(lists: Value[][]): { all: Value[]; has: ((item: Value) => boolean)[] } {
  const all = unify(lists.flat());
  let start = 0;
  const has = lists.map(({ length }) => {
    const members = new Set(all.slice(start, (start += length)).map(encodeJson));
    return (item: Value) => members.has(encodeJson(item));
  });
  return { all, has };
}

const READING_ONE = [
  define(
    'element',
    'The element at an index, which wraps around.',
    [items, integer('index')],
    (values, index) => {
      if (values.length === 0) fail('An empty list has no element', 'Check its length first.');
      return values.at(index % values.length) ?? null;
    },
  ),
  define(['length', 'len'], 'How many elements, or characters.', [anyValue('value')], (value) => {
    if (typeof value === 'string') return countGraphemes(value);
    if (Array.isArray(value)) return value.length;
    return value instanceof Map
      ? value.size
      : mismatch('a list, a map or a string', value, 'Only those have a length.');
  }),
  define('one', 'The only element, or null if there is none.', [items], (values) =>
    values.length > 1
      ? fail(`This list has ${values.length} elements`, 'one() takes a list of one or none.')
      : (values[0] ?? null),
  ),
];

const REARRANGING = [
  define(
    'chunklist',
    'Cuts a list into lists of a size.',
    [items, integer('size')],
    (values, size) => {
      if (size < 0) fail('A size cannot be negative', 'Give 1 or more, or 0 for a single chunk.');
      const step = size || values.length;
      const length = Math.ceil(values.length / step) || 0;
      return Array.from({ length }, (_, index) => values.slice(index * step, (index + 1) * step));
    },
  ),
  define(
    'coalescelist',
    'The first list that is not empty.',
    [rest(anyValue('lists'))],
    (lists) =>
      lists.find((each) => each !== null && items.convert(each).length > 0) ??
      fail('All these lists are empty', 'End with one that has an element.'),
  ),
  define('concat', 'Joins lists into one.', [rest(list('lists'))], (lists) => {
    checkCount(lists.reduce((total, { length }) => total + length, 0));
    return lists.flat();
  }),
  define(
    'list',
    'A list of its arguments, as in old Terraform.',
    [rest(anyValue('values'), 0)],
    (values) => values,
  ),
  define('reverse', 'The elements, last first.', [items], (values) => values.toReversed()),
  define(
    'slice',
    'The elements from one index up to another.',
    [items, integer('start'), integer('end')],
    (values, start, end) => {
      if (start >= 0 && start <= end && end <= values.length) return values.slice(start, end);
      fail(`There is no slice from ${start} to ${end}`, `Keep 0 ≤ start ≤ end ≤ ${values.length}.`);
    },
  ),
];

const COMBINING = [
  define(
    'flatten',
    'Replaces lists within a list by their elements, at any depth.',
    [items],
    (values) => {
      const flat: Value[] = [];
      // The length of a sensitive list shows in where the others' elements come.
      let isSensitive = false;
      const add = (value: Value): void => {
        const inner = withoutOwnMark(value);
        if (!Array.isArray(inner)) return void flat.push(value);
        isSensitive ||= inner !== value;
        inner.forEach(add);
      };
      add(values);
      return markIf(isSensitive, flat);
    },
  ),
  define(
    'setproduct',
    'Every combination of one element from each set.',
    [rest(list('sets'))],
    (sets) => {
      if (sets.length < 2) fail('setproduct() needs two sets or more', 'Give it another.');
      if (sets.some(({ length }) => length === 0)) return [];
      checkCount(sets.reduce((total, { length }) => total * length, sets.length));
      const product = sets
        .map(unify)
        .reduce<Value[][]>(
          (rows, set) => rows.flatMap((row) => set.map((item) => [...row, item])),
          [[]],
        );
      if (!sets.some((set) => set instanceof ValueSet)) return product;
      // Which rows are repeats, and their order, depend on the values.
      return markIf(hasSensitive(sets), toSet(product.map(withoutMarks)));
    },
  ),
];

const SEARCHING = [
  define(
    'contains',
    'Whether the list has the value.',
    [items, anyValue('value')],
    (values, wanted) => values.some((value) => areEqual(value, wanted)),
  ),
  define('index', "A value's first index.", [items, anyValue('value')], (values, wanted) => {
    const index = values.findIndex((value) => areEqual(value, wanted));
    return index >= 0
      ? index
      : fail(`The list does not have ${describeValue(wanted)}`, 'Test with contains() first.');
  }),
];

export const LIST_FUNCTIONS = [
  ...moving(READING_ONE, 1 / 1024),
  ...moving(REARRANGING, 1 / 2),
  ...moving(COMBINING),
  ...SEARCHING.map((each) => ({ ...each, cost: 1 / 8 })),
  define('alltrue', 'Whether every element is true.', [items], (values) => values.every(isTrue)),
  define('anytrue', 'Whether any element is true.', [items], (values) => values.some(isTrue)),
  define(
    'coalesce',
    'The first value that is neither null nor an empty string.',
    [rest(anyValue('values'))],
    (values) =>
      unify(values).find((value) => value !== null && value !== '') ??
      fail('All these values are null or empty', 'End with one that is not.'),
  ),
  define('compact', 'The strings that are neither null nor empty.', [items], (values) =>
    values.filter((value) => value !== null && value !== '').map(toText),
  ),
  define('distinct', 'The elements without their repeats.', [items], (values) =>
    distinct(unify(values)),
  ),
  define(
    'matchkeys',
    'The values whose key, at the same index, is among those searched for.',
    [list('values'), list('keys'), list('search')],
    (values, keys, search) => {
      if (values.length !== keys.length)
        fail('The values and keys differ in length', 'Give one key for each value.');
      const { all, has } = memberships([keys, search]);
      return values.filter((_, index) => has[1]?.(all[index] ?? null));
    },
  ),
  define(
    'range',
    'Numbers from a start (0) up to a limit, by a step (1 or -1).',
    [
      number('start_or_limit'),
      optional(number('limit'), undefined),
      optional(number('step'), undefined),
    ],
    range,
  ),
  define(
    'setintersection',
    'The elements that all the sets have.',
    [rest(list('sets'))],
    (sets) => {
      const { all, has } = memberships(sets);
      return toSet(all.filter((item) => has.every((test) => test(item))));
    },
  ),
  define(
    'setsubtract',
    'The elements of the first set that the second lacks.',
    [list('a'), list('b')],
    (a, b) => {
      const { all, has } = memberships([a, b]);
      return toSet(all.filter((item) => !has[1]?.(item)));
    },
  ),
  define('setunion', 'The elements that any of the sets has.', [rest(list('sets'))], (sets) =>
    toSet(sets.flat()),
  ),
  define('sort', 'The elements as strings, in order.', [texts('list')], (values) =>
    values.sort(compareText),
  ),
  define('sorted', 'The elements in order, numbers by their value.', [items], (values) =>
    values.toSorted(compareValues),
  ),
];
