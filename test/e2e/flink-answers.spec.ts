import { replayFlinkAnswers } from '../flink/replay.js';
import { freshSession, startServer } from '../support/server.js';

const server = await startServer();

replayFlinkAnswers('a session on the server', () => freshSession(server));
