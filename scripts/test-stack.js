// Runs the suites that need real servers. Arguments replace those of `vitest run`.
import { vitestOn } from './stack/vitest.js';

const EVERY_SUITE = ['postgres', 'full', 'stack'].flatMap((project) => ['--project', project]);

const given = process.argv.slice(2);

// Only the project `stack` has catalogs of other types.
const onlyWays = given.includes('--project') && !given.includes('stack');
const servers = ['postgres', 'kafka', ...(onlyWays ? [] : ['mysql', 'mariadb', 's3', 'hive', 'registry'])];

await vitestOn(servers, given.length > 0 ? given : EVERY_SUITE);
