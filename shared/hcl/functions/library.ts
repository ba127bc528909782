// This folder has the functions that touch no machine, in a file for each family. Start here, where
// the families are gathered into a library with the methods of methods.ts and the filters of
// filters.ts. To add a function, call `define` from definition.ts in its family's file, which also
// gives it argument checks and its entry in the reference.

import type { RegexEngine } from '../../regex/engine.ts';
import type { Library } from '../scope.ts';
import type { Value } from '../values.ts';
import { COLOR_FUNCTIONS } from './colors.ts';
import { conversionFunctions } from './conversion.ts';
import { byName, type FunctionDefinition } from './definition.ts';
import { ENCODING_FUNCTIONS } from './encoding.ts';
import { FILTERS } from './filters.ts';
import { jqFunctions, type RunJq } from './jq.ts';
import { LIST_FUNCTIONS } from './lists.ts';
import { MAP_FUNCTIONS } from './maps.ts';
import { METHODS } from './methods.ts';
import { NUMBER_FUNCTIONS } from './numbers.ts';
import { PATH_FUNCTIONS } from './paths.ts';
import { regexFunctions } from './regex.ts';
import { STRING_FUNCTIONS } from './strings.ts';
import { TIME_FUNCTIONS } from './time.ts';

/** Functions under the headings of their reference. */
export type Families = Record<string, FunctionDefinition[]>;

/** The functions that touch no machine, which a rule may apply to log text. */
export function pureFunctions(
  regex: RegexEngine,
  runJq: RunJq,
  onSecret?: (secret: Value) => void,
): Families {
  return {
    Strings: STRING_FUNCTIONS,
    'Regular expressions': regexFunctions(regex),
    Lists: LIST_FUNCTIONS,
    Maps: MAP_FUNCTIONS,
    Numbers: NUMBER_FUNCTIONS,
    'Types and errors': conversionFunctions(onSecret),
    Encodings: ENCODING_FUNCTIONS,
    Dates: TIME_FUNCTIONS,
    Paths: PATH_FUNCTIONS,
    Colours: COLOR_FUNCTIONS,
    jq: jqFunctions(runJq),
  };
}

export function createLibrary(families: Families): Library {
  return {
    function: byName(Object.values(families).flat()),
    method: byName(METHODS),
    filter: byName(FILTERS),
  };
}
