/** Where other people's SQL lies. It is not ours to copy into the project, so its tests skip without it. */
export const PUBLIC_SQL = process.env.ANNALOG_PUBLIC_SQL;

if (!PUBLIC_SQL) console.warn('ANNALOG_PUBLIC_SQL is not set, so the tests on public SQL are skipped.');
