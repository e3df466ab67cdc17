import type { Command } from 'commander';

export function addListeners(program: Command): void {
  program.command('listeners', { hidden: true });
}
