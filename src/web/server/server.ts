import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { InputError, messageOf } from '../../formats/input-error.ts';
import type { Grid } from '../../maps/grid.ts';
import { ACKNOWLEDGEMENT, type Command, type GridName, type View } from '../protocol.ts';
import { Access } from './access.ts';
import { parseCommand, RateLimit } from './commands.ts';
import { Feed, type Sent } from './feed.ts';
import { answer, parseTarget } from './pages.ts';

/** The robot, as the server sees it. */
export interface ConsoleSource {
  view(): View;
  grids(): Partial<Record<GridName, Grid>>;
  obey(command: Command): void;
  /** Whether anyone is looking. */
  setWatched(watched: boolean): void;
}

export interface ListenOptions {
  readonly host: string;
  /** If it is taken, the next few are tried. 0 takes any. */
  readonly port: number;
  readonly token?: string;
}

/** Milliseconds: between frames; for which a driving command holds; without a viewer before nobody counts as looking. */
const FRAME = 50;
const DEAD_MAN = 180;
const RELOAD_TIME = 2000;
/** Milliseconds between pings. A viewer that misses one is dropped. */
const PING = 5000;
const MAX_VIEWERS = 16;
const MAX_MESSAGE = 16_384;
const HALT: Command = { type: 'drive', forward: 0, left: 0 };

interface Viewer {
  readonly sent: Sent;
  readonly limit: RateLimit;
  isBehind: boolean;
  answers: boolean;
}

/** Serves the page, feeds its viewers, and passes on their commands. */
export class ConsoleServer {
  readonly link: string;
  readonly #http: Server;
  readonly #feed = new Feed();
  readonly #viewers = new Map<WebSocket, Viewer>();
  readonly #timers: NodeJS.Timeout[];
  #source: ConsoleSource | undefined;
  #driver: { socket: WebSocket; deadMan: NodeJS.Timeout } | undefined;
  #watchedAt = -Infinity;

  private constructor(http: Server, access: Access) {
    this.#http = http;
    this.link = access.linkTo((http.address() as AddressInfo).port);
    const sockets = new WebSocketServer({
      noServer: true,
      maxPayload: MAX_MESSAGE,
      perMessageDeflate: { threshold: 2048, zlibDeflateOptions: { level: 1 } },
    });
    http.on(
      'request',
      (request, response) => void answer(request, response, access, () => this.#source?.grids().map),
    );
    http.on('upgrade', (request, socket, head) => {
      socket.on('error', () => undefined);
      const allowed =
        access.allowsHost(request) &&
        access.allowsOrigin(request) &&
        access.allowsToken(parseTarget(request).query);
      if (allowed && this.#viewers.size < MAX_VIEWERS)
        sockets.handleUpgrade(request, socket, head, (viewer) => this.#admit(viewer));
      else
        socket.end(
          `HTTP/1.1 ${allowed ? '503 Service Unavailable' : '403 Forbidden'}\r\nConnection: close\r\n\r\n`,
        );
    });
    this.#timers = [setInterval(() => this.#sendFrames(), FRAME), setInterval(() => this.#ping(), PING)];
  }

  static async listen({ host, port, token }: ListenOptions): Promise<ConsoleServer> {
    for (let attempt = 0; ; attempt++) {
      try {
        const http = createServer().listen(port && port + attempt, host);
        await once(http, 'listening');
        return new ConsoleServer(http, new Access(host, token));
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE' && attempt < 10) continue;
        throw new InputError(
          `The console cannot listen on ${host}:${port}: ${messageOf(error)}. Choose another --host or --port.`,
        );
      }
    }
  }

  attach(source: ConsoleSource): void {
    this.#source = source;
    this.#feed.clear();
  }

  close(): void {
    this.#letGo();
    this.#timers.forEach(clearInterval);
    for (const socket of this.#viewers.keys()) socket.terminate();
    this.#http.close().closeAllConnections();
  }

  #admit(socket: WebSocket): void {
    const viewer: Viewer = { sent: new Map(), limit: new RateLimit(), isBehind: false, answers: true };
    const leave = (): void => {
      this.#viewers.delete(socket);
      if (this.#driver?.socket === socket) this.#letGo();
    };
    this.#viewers.set(socket, viewer);
    socket.on('close', leave).on('error', leave);
    socket.on('pong', () => (viewer.answers = true));
    socket.on('message', (data: Buffer) => {
      if (data.toString() === ACKNOWLEDGEMENT) return void (viewer.isBehind = false);
      const command = parseCommand(data.toString());
      if (!command) return socket.close(1008, 'Not a command');
      if (viewer.limit.allows(command, performance.now() / 1000)) this.#pass(socket, command);
    });
  }

  #pass(socket: WebSocket, command: Command): void {
    if (command.type !== 'drive') return this.#source?.obey(command);
    // One driver at a time.
    if (this.#driver && this.#driver.socket !== socket) return;
    if (command.forward === 0 && command.left === 0) return this.#letGo();
    clearTimeout(this.#driver?.deadMan);
    this.#driver = { socket, deadMan: setTimeout(() => this.#letGo(), DEAD_MAN) };
    this.#source?.obey(command);
  }

  #letGo(): void {
    if (!this.#driver) return;
    clearTimeout(this.#driver.deadMan);
    this.#driver = undefined;
    this.#source?.obey(HALT);
  }

  #sendFrames(): void {
    if (this.#viewers.size > 0) this.#watchedAt = performance.now();
    this.#source?.setWatched(performance.now() - this.#watchedAt < RELOAD_TIME);
    const ready = [...this.#viewers].filter(
      ([socket, { isBehind }]) => !isBehind && socket.bufferedAmount === 0,
    );
    if (!this.#source || ready.length === 0) return;
    this.#feed.update(this.#source.view(), this.#source.grids());
    for (const [socket, viewer] of ready) {
      const messages = this.#feed.changesFor(viewer.sent);
      viewer.isBehind = messages.length > 0;
      for (const message of messages) socket.send(message);
    }
  }

  #ping(): void {
    for (const [socket, viewer] of this.#viewers) {
      if (viewer.answers) socket.ping();
      else socket.terminate();
      viewer.answers = false;
    }
  }
}

/** The token that `trundle up` chose, so that the link outlives a restart of the console. It stays off command lines. */
export function sharedToken(): string | undefined {
  return process.env.TRUNDLE_TOKEN;
}
