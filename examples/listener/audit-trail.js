// A listener factory. Run it with: annalog serve --config examples/listener/annalog.yaml
import { open } from 'node:fs/promises';

export const auditTrail = {
  factoryIdentifier: 'audit-trail',

  async createListener({ name, options }) {
    // Throwing here stops the server's start, with this message.
    if (!options.file) throw new Error(`Set annalog.listeners.${name}.file.`);
    const file = await open(options.file, 'a');

    return {
      // Once this resolves, the event counts as delivered. After a crash it may still come again, with the same id.
      async onEvent({ id, time, type, data }) {
        const line = { id, time, type, principal: data.principal, statement: data.statement };
        await file.appendFile(`${JSON.stringify(line)}\n`);
        await file.datasync();
      },
      close: () => file.close(),
    };
  },
};
