import { Duplex } from 'node:stream';
import {
  convertToCommandError,
  type EndPoint,
  EventStoreDBClient,
  type SingleNodeOptions,
} from '@eventstore/db-client';
import type { EsdbSettings } from './esdb-settings.js';

type Channel = Awaited<ReturnType<Connection['getChannel']>>;

interface Cancellable {
  cancelWithStatus(status: number, details: string): void;
}

const GRPC_CANCELLED = 1;

/**
 * A client that serves until its first failure, and is then ended with all of its calls. Left to recover by itself,
 * a client keeps a failed features call for ever, and stays on a connection that has gone silent.
 *
 * This is the only file that touches the client's protected members. Check it when the client's version changes.
 */
export class Connection extends EventStoreDBClient {
  private reason?: Error;
  private readonly endings = new Set<(reason: Error) => void>();

  /** With `leader` it goes straight to that node. */
  constructor({ target, tls, user }: EsdbSettings, leader?: EndPoint) {
    // The client declares one constructor for each kind of target, and none for their union.
    super((leader ? { ...target, endpoint: leader } : target) as SingleNodeOptions, tls, user);

    // The client's own way to reconnect.
    this.handleError = () => Promise.resolve();

    const openChannel = this.getChannel;
    let channel: Promise<Channel> | undefined;
    this.getChannel = () => (channel ??= openChannel().then((opened) => this.adoptChannel(opened)));

    const creatorOf = this.GRPCStreamCreator;
    this.GRPCStreamCreator = (service, name, create, cache) =>
      creatorOf(service, name, (client) => this.adoptCall(create(client)), cache);
  }

  /** Why it ended, if it has. */
  get endedBy(): Error | undefined {
    return this.reason;
  }

  /** Settles as `work` does, or rejects as the connection ends. So a read that is cut short never looks complete. */
  run<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const forget = this.onEnd(reject);
      void work().then(resolve, reject).finally(forget);
    });
  }

  end(reason: Error): void {
    if (this.reason) return;
    this.reason = convertToCommandError(reason);
    for (const ending of this.endings) ending(this.reason);
    this.endings.clear();
  }

  private onEnd(ending: (reason: Error) => void): () => void {
    if (this.reason) ending(this.reason);
    else this.endings.add(ending);
    return () => this.endings.delete(ending);
  }

  /** The client never closes its channel, and gives no way to cancel the features call, which has no deadline. */
  private adoptChannel(channel: Channel): Channel {
    const createCall = channel.createCall.bind(channel);
    channel.createCall = (method, ...rest) => {
      const call = createCall(method, ...rest);
      if (method.endsWith('/GetSupportedMethods')) {
        this.onEnd(() => (call as Cancellable).cancelWithStatus(GRPC_CANCELLED, 'The connection was ended.'));
      }
      return call;
    };
    this.onEnd(() => channel.close());
    return channel;
  }

  /** Every streaming call passes through here: reads, the subscription, and BatchAppend, which is the duplex one. */
  private adoptCall<Call>(call: Call): Call {
    const stream = call as NodeJS.EventEmitter & { cancel(): void };
    if (stream instanceof Duplex) this.isolateAppends(stream);
    const forget = this.onEnd(() => stream.cancel());
    stream.once('status', forget);
    return call;
  }

  private isolateAppends(call: Duplex): void {
    // The client's listener would reject the pending appends of every client in the process, and forget them.
    // It then throws, where nobody can catch it, at the answer to any one of those.
    call.removeAllListeners('error');
    call.on('error', (error) => this.end(error));
    call.on('end', () => this.end(new Error('The server ended the call that carries appends.')));

    // Writes that wait in the client's queue become unhandled rejections when the call fails, so none may wait there.
    const write = call.write.bind(call);
    call.write = (message: unknown) => {
      write(message);
      return true;
    };
  }
}
