#!/usr/bin/env node
import { addBuildCommand } from './commands/build.js';
import { addGenerateCommand } from './commands/generate.js';
import { addWorkerCommand } from './commands/worker.js';
import { createProgram, runProgram } from './program.js';

const program = createProgram();
addBuildCommand(program);
addGenerateCommand(program);
addWorkerCommand(program);

await runProgram(program);
