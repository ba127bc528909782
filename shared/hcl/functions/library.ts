import type { Library } from '../scope.ts';
import { COLOR_FUNCTIONS } from './colors.ts';
import { byName, type FunctionDefinition } from './definition.ts';
import { FILTERS } from './filters.ts';
import { METHODS } from './methods.ts';

/** What runs anywhere, and the `extra` functions that need an engine or a machine. */
export function createLibrary(extra: FunctionDefinition[]): Library {
  return {
    function: byName([...COLOR_FUNCTIONS, ...extra]),
    method: byName(METHODS),
    filter: byName(FILTERS),
  };
}
