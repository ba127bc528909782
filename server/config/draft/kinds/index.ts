import type { Kind } from '../kind.ts';
import { cargo } from './cargo.ts';
import { django } from './django.ts';
import { go } from './go.ts';
import { node } from './node.ts';
import { procfile } from './procfile.ts';
import { rails } from './rails.ts';

/**
 * Each is asked about each folder, in this order. An earlier kind gets its first choice of names
 * and ports. Compose is not here, because what it runs depends on what these have found.
 */
export const KINDS: Kind[] = [procfile, rails, django, node, cargo, go];
