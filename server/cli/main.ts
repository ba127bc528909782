#!/usr/bin/env node
// The rest is loaded only after these checks, since on a system that fails them it might not load.
import { PATIENCE_FAULT } from '../patience.ts';
import { describeUnsupportedNode, describeUnsupportedSystem } from './requirements.ts';

const refusal = describeUnsupportedSystem(process.platform);
const problem = refusal ?? describeUnsupportedNode(process.versions.node) ?? PATIENCE_FAULT;
if (problem) process.stderr.write(`jaffle: ${problem}\n`);

if (refusal) process.exitCode = 1;
else void import('./run-and-exit.ts').then(({ runAndExit }) => runAndExit());
