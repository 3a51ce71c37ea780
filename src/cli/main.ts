#!/usr/bin/env node
import { addGenerateCommand } from './commands/generate.js';
import { createProgram, runProgram } from './program.js';

const program = createProgram();
addGenerateCommand(program);

await runProgram(program);
