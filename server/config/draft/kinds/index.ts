// This folder has a file for each kind of project that a draft can recognise. Each exports a
// function that looks at a folder and returns a `Finding`, as `../kind.ts` defines it. To add a
// kind, start from a short one such as `go.ts`, and list it here.

import type { Kind } from '../kind.ts';
import { cargo } from './cargo.ts';
import { django } from './django.ts';
import { go } from './go.ts';
import { node } from './node.ts';
import { procfile } from './procfile.ts';
import { rails } from './rails.ts';

/**
 * The kinds, in the order that they are asked about each folder. An earlier kind gets its first
 * choice of names and ports. Compose is not here, because what it runs depends on what these have
 * found.
 */
export const KINDS: Kind[] = [procfile, rails, django, node, cargo, go];
