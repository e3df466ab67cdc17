import { Stores } from '#events';
import { serve, startWithSettings } from '#server';
import { RelayModule } from './relay.module.js';

await startWithSettings((settings) =>
  serve(settings, [RelayModule], () => Stores.open(settings, { readModel: false })),
);
