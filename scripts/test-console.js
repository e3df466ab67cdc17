// Runs the console's tests beside a Postgres. Arguments, such as the names of specs, go to `vitest run`.
import { vitestOn } from './stack/vitest.js';

await vitestOn(['postgres'], ['--project', 'console', ...process.argv.slice(2)]);
