import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';

const LOCAL_NAMES = ['127.0.0.1', 'localhost', '::1'];

/** Who may use a console that listens on an address. */
export class Access {
  /** Needed on any address but this computer's own. */
  readonly token: string | undefined;
  readonly #host: string;

  constructor(host: string, token?: string) {
    this.#host = host.toLowerCase();
    this.token = LOCAL_NAMES.includes(this.#host) ? undefined : token || newToken();
  }

  /** A foreign site that points its own name at this address still sends that name. */
  allowsHost({ headers }: IncomingMessage): boolean {
    const name =
      /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i
        .exec(headers.host ?? '')
        ?.slice(1)
        .find(Boolean)
        ?.toLowerCase() ?? '';
    const own = hostname().toLowerCase();
    return (
      LOCAL_NAMES.includes(name) ||
      (this.token !== undefined && (isIP(name) > 0 || [this.#host, own, `${own}.local`].includes(name)))
    );
  }

  /** Browsers let any site open a WebSocket to any address, but say which site asks. */
  allowsOrigin({ headers }: IncomingMessage): boolean {
    return ['http', 'https'].some((scheme) => headers.origin === `${scheme}://${headers.host}`);
  }

  allowsToken(query: URLSearchParams): boolean {
    const [given, wanted] = [query.get('token') ?? '', this.token ?? ''].map((text) => Buffer.from(text));
    return this.token === undefined || (given.length === wanted.length && timingSafeEqual(given, wanted));
  }

  linkTo(port: number): string {
    const name = ['0.0.0.0', '::'].includes(this.#host) ? hostname() : this.#host;
    return `http://${name.includes(':') ? `[${name}]` : name}:${port}/${this.token ? `?token=${encodeURIComponent(this.token)}` : ''}`;
  }
}

export function newToken(): string {
  return randomBytes(18).toString('base64url');
}
