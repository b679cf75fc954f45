import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { encodeMap } from '../../formats/map-file.ts';
import type { Grid } from '../../maps/grid.ts';
import type { Access } from './access.ts';

const ROOT = new URL('../../../', import.meta.url);
const TYPES: Record<string, string> = {
  html: 'text/html; charset=utf-8',
  css: 'text/css',
  js: 'text/javascript',
  svg: 'image/svg+xml',
};
const HEADERS = {
  // No other site may frame the page, or a click meant for that site could move the robot.
  'Content-Security-Policy':
    "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

export function parseTarget({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path, query] = url.split('?');
  return { path, query: new URLSearchParams(query) };
}

/** The only files that are served. */
function fileFor(path: string): string | undefined {
  if (path === '/') return 'web/index.html';
  if (/^\/(style\.css|icon\.svg)$/.test(path)) return `web${path}`;
  return /^\/(web\/page\/[a-z-]+|web\/protocol|math\/pose)\.js$/.test(path) ? `dist${path}` : undefined;
}

/** Serves the page, and the map as a download. */
export async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  access: Access,
  map: () => Grid | undefined,
): Promise<void> {
  const send = (status: number, body: string | Uint8Array, headers: Record<string, string> = {}): void => {
    response
      .writeHead(status, { ...HEADERS, 'Content-Type': 'text/plain; charset=utf-8', ...headers })
      .end(body);
  };
  const { path, query } = parseTarget(request);
  if (request.method !== 'GET') return send(405, 'Only GET is served.');
  if (!access.allowsHost(request))
    return send(403, 'This is not a name of the console. Use the link that Trundle printed.');
  const isDownload = path === '/map.yaml' || path === '/map.pgm';
  if ((path === '/' || isDownload) && !access.allowsToken(query))
    return send(401, 'The token is missing or wrong. Use the whole link that Trundle printed.');
  if (isDownload) {
    const grid = map();
    if (!grid) return send(404, 'There is no map yet.');
    const { yaml, image } = encodeMap('map', grid);
    return send(200, path === '/map.yaml' ? yaml : image, {
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; filename="${path.slice(1)}"`,
    });
  }
  const file = fileFor(path);
  const body = file && (await readFile(new URL(file, ROOT)).catch(() => undefined));
  if (!file || !body) return send(404, 'Not found.');
  send(200, body, { 'Content-Type': TYPES[file.slice(file.lastIndexOf('.') + 1)] });
}
