import { expand, lookUp } from '../access.ts';
import { fail } from '../diagnostic.ts';
import { hasSensitive, markIf, convertRealValue } from '../sensitive.ts';
import { mismatch, sortedEntries, toList, toMap, toText, type Value } from '../values.ts';
import { anyValue, define, list, map, moving, optional, rest, text } from './definition.ts';

const LOOKUPS = [
  define(
    'lookup',
    "A key's value, or the default if the map lacks it.",
    [map('map'), text('key'), optional(anyValue('default'), undefined)],
    (entries, key, fallback) =>
      entries.has(key) || fallback === undefined ? expand(lookUp(entries, key)) : fallback,
  ),
  define(
    'lookuplist',
    "A key's list, or an empty one if the map lacks it.",
    [map('map'), text('key')],
    (entries, key) => entries.get(key) ?? [],
  ),
];

const toMergedMap = (value: Value): Map<string, Value> =>
  Array.isArray(value)
    ? mismatch('a map', value, 'To merge a list of maps, write merge(list...).')
    : toMap(value);

const REARRANGING = [
  define('keys', 'The keys, in order.', [map('map')], (entries) =>
    sortedEntries(entries).map(([key]) => key),
  ),
  define(
    'map',
    'A map from keys and values in turn, as in old Terraform.',
    [rest(anyValue('pairs'), 0)],
    (pairs) => {
      if (pairs.length % 2) fail('The last key has no value', 'Write a map as { key = value }.');
      const result = new Map<string, Value>();
      for (let index = 0; index < pairs.length; index += 2)
        result.set(toText(pairs[index] ?? null), pairs[index + 1] ?? null);
      return result;
    },
  ),
  define(
    'merge',
    'All the keys of the maps. A later map wins.',
    [rest(anyValue('maps'), 0)],
    (maps) => new Map(maps.flatMap((each) => (each === null ? [] : [...toMergedMap(each)]))),
  ),
  define('values', 'The values, in the order of their keys.', [map('map')], (entries) =>
    sortedEntries(entries).map(([, value]) => value),
  ),
  define(
    'zipmap',
    'A map from a list of keys and a list of values.',
    [list('keys'), list('values')],
    (keys, values) => {
      if (keys.length !== values.length)
        fail(
          `There are ${keys.length} keys and ${values.length} values`,
          'Give one value for each key.',
        );
      const entries = keys.map(
        (key, index) => [convertRealValue(key, toText), values[index] ?? null] as const,
      );
      return markIf(hasSensitive(keys), new Map(entries));
    },
  ),
];

export const MAP_FUNCTIONS = [
  ...moving(LOOKUPS, 0),
  ...moving(REARRANGING),
  define(
    'transpose',
    'Swaps the keys and values of a map of lists of strings.',
    [map('map')],
    (entries) => {
      const result = new Map<string, Value[]>();
      for (const [key, names] of sortedEntries(entries)) {
        for (const name of toList(names).map(toText)) {
          if (!result.get(name)?.push(key)) result.set(name, [key]);
        }
      }
      return new Map(sortedEntries(result));
    },
  ),
];
