export { CommandModule } from './command.module.js';
