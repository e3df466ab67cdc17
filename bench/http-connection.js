import { Buffer } from 'node:buffer';
import { connect } from 'node:net';

const ANSWER_TIMEOUT_MS = 300_000;

/**
 * HTTP/1.1 on one socket, with one request at a time. The client shares its cores with the server, and `fetch` would
 * cost more than the lookup that it times.
 */
export class HttpConnection {
  #port;
  #headers;
  #socket;
  #pending;

  constructor(port, token) {
    this.#port = port;
    this.#headers = `host: 127.0.0.1:${port}\r\nauthorization: Bearer ${token}\r\n`;
  }

  /** The decoded body. Any status but 200 is an error. */
  async json(method, path, body) {
    const { head, text } = await this.send(method, path, body);
    if (!head.startsWith('HTTP/1.1 200')) throw new Error(`${method} ${path} answered ${head.slice(9, 12)}: ${text}`);
    return JSON.parse(text);
  }

  send(method, path, body) {
    const text = body === undefined ? '' : JSON.stringify(body);
    const content = text && `content-type: application/json\r\ncontent-length: ${Buffer.byteLength(text)}\r\n`;
    this.#socket ??= this.#open();
    this.#socket.write(`${method} ${path} HTTP/1.1\r\n${this.#headers}${content}\r\n${text}`);
    return new Promise((resolve, reject) => (this.#pending = { resolve, reject }));
  }

  close() {
    this.#drop(this.#socket, new Error('The connection was closed.'));
  }

  #open() {
    const socket = connect({ host: '127.0.0.1', port: this.#port, noDelay: true, timeout: ANSWER_TIMEOUT_MS });
    return socket
      .on('data', (chunk) => this.#receive(chunk))
      .on('timeout', () => this.#drop(socket, new Error('The server did not answer in time.')))
      .on('error', (error) => this.#drop(socket, error))
      .on('end', () => this.#drop(socket, new Error('The server closed the connection.')));
  }

  #receive(chunk) {
    const pending = this.#pending;
    const bytes = (pending.bytes = pending.bytes ? Buffer.concat([pending.bytes, chunk]) : chunk);
    const headEnd = bytes.indexOf('\r\n\r\n');
    if (headEnd < 0) return;
    const head = bytes.latin1Slice(0, headEnd);
    const length = /\r\ncontent-length: (\d+)/i.exec(head)?.[1];
    const rest = bytes.subarray(headEnd + 4);
    const body = length === undefined ? joinChunks(rest) : rest.length >= Number(length) && rest;
    if (!body) return;
    this.#pending = undefined;
    pending.resolve({ head, text: body.toString() });
  }

  #drop(socket, error) {
    if (socket !== this.#socket) return;
    socket?.destroy();
    this.#pending?.reject(error);
    this.#socket = this.#pending = undefined;
  }
}

/** A body in HTTP's chunked coding, once all of it is there. */
function joinChunks(bytes) {
  const chunks = [];
  for (let at = 0; ;) {
    const sizeEnd = bytes.indexOf('\r\n', at);
    const size = Number.parseInt(bytes.latin1Slice(at, Math.max(at, sizeEnd)), 16);
    at = sizeEnd + 2 + size + 2;
    if (sizeEnd < 0 || at > bytes.length) return undefined;
    if (size === 0) return Buffer.concat(chunks);
    chunks.push(bytes.subarray(sizeEnd + 2, at - 2));
  }
}
