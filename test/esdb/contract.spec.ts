import { eventLogContract } from '../contracts/event-log.js';
import { newEsdbUrl } from './esdb-url.js';
import { openLog } from './support.js';

eventLogContract('EventStoreDB', async () => openLog(await newEsdbUrl()));
