import type { Notices } from '#domain';
import type { Connection } from './connection.js';

export function remoteNotices(connection: Connection): Notices {
  return {
    async send(notice) {
      await connection.call({ method: 'POST', path: '/v1/notices', body: notice });
    },
  };
}
