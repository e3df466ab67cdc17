import { serve, startWithSettings } from '#server';
import { GatewayModule } from './gateway.module.js';

await startWithSettings((settings) =>
  serve(settings, [GatewayModule.beside({ command: false, query: false }, settings)]),
);
