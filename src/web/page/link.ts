import { ACKNOWLEDGEMENT, type Command, type TileHeader, type View } from '../protocol.ts';

interface Listener {
  onView(changes: Partial<View>): void;
  onTile(header: TileHeader, cells: Int8Array): void;
  onConnection(connected: boolean): void;
}

/** Milliseconds between tries to reconnect. */
const RETRY = 700;

/** The connection to the robot. It mends itself, and never queues a command for later. */
export class Link {
  readonly #listener: Listener;
  #socket: WebSocket | undefined;

  constructor(listener: Listener) {
    this.#listener = listener;
    this.#connect();
  }

  send(command: Command): void {
    const socket = this.#socket;
    // A driving command that has to wait behind others would be old when it came.
    if (socket?.readyState !== WebSocket.OPEN || (command.type === 'drive' && socket.bufferedAmount > 1000))
      return;
    socket.send(JSON.stringify(command));
  }

  #connect(): void {
    const socket = new WebSocket(
      `${location.protocol.replace('http', 'ws')}//${location.host}/live${location.search}`,
    );
    this.#socket = socket;
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => this.#listener.onConnection(true);
    socket.onclose = () => {
      this.#listener.onConnection(false);
      setTimeout(() => this.#connect(), RETRY);
    };
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      if (typeof data === 'string') {
        socket.send(ACKNOWLEDGEMENT);
        return this.#listener.onView(JSON.parse(data) as Partial<View>);
      }
      const length = new DataView(data).getUint32(0);
      this.#listener.onTile(
        JSON.parse(new TextDecoder().decode(new Uint8Array(data, 4, length))) as TileHeader,
        new Int8Array(data, 4 + length),
      );
    };
  }
}
