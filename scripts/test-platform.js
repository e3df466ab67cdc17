// Runs test/platform on one Flink cluster and SQL gateway, with Kafka, a Schema Registry and Postgres. Arguments go to `vitest run`.
import { vitestOn } from './stack/vitest.js';

await vitestOn(['flink', 'kafka', 'registry', 'postgres'], ['--project', 'platform', ...process.argv.slice(2)]);
