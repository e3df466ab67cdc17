// Changes a table over REST, then reads it as it is and as it was. It needs nothing but a running server.
// Run it with: node examples/time-travel.js
const { ANNALOG_URL = 'http://127.0.0.1:8470', ANNALOG_TOKEN } = process.env;

async function call(method, path, body) {
  const headers = { 'content-type': 'application/json' };
  if (ANNALOG_TOKEN) headers.authorization = `Bearer ${ANNALOG_TOKEN}`;
  const response = await fetch(`${ANNALOG_URL}/v1/catalogs${path}`, { method, headers, body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(`${answer.code}: ${answer.detail}`);
  return answer;
}

const tables = '/tour/databases/default/tables';
const columnsOf = (table) => table.columns.map(({ name }) => name).join(', ');

await call('POST', '?ignoreIfExists=true', { name: 'tour', options: { type: 'annalog' } });
const { commit } = await call('POST', tables, { name: 'trips', columns: [{ name: 'id', type: 'BIGINT' }] });
await call('PATCH', `${tables}/trips?message=bill+by+distance`, {
  changes: [{ type: 'addColumn', column: { name: 'km', type: 'DOUBLE' } }],
});
console.log('now:', columnsOf(await call('GET', `${tables}/trips`)));

await call('DELETE', `${tables}/trips`);
console.log('then:', columnsOf(await call('GET', `${tables}/trips?asOf=${commit.timestamp}`)));
for (const { timestamp, principal, type, message = '' } of (await call('GET', `${tables}/trips/history`)).items) {
  console.log(timestamp, principal, type, message);
}
