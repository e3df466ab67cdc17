#!/usr/bin/env node
import { CommanderError } from 'commander';
import { AnnalogError } from '#domain';
import { EXIT } from './commands/exit-codes.js';
import { createProgram } from './program.js';
import { printable } from './terminal/text.js';

// `annalog log | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  } else if (error instanceof AnnalogError || (error instanceof Error && 'syscall' in error)) {
    console.error(`error: ${printable(error.message)}`);
    process.exitCode = EXIT.refused;
    // After a failed start, a plug-in may still hold a socket or a timer.
    setTimeout(() => process.exit(), 1000).unref();
  } else {
    throw error;
  }
}
