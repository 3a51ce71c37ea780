import { isIP } from 'node:net';
import { UsageError } from '../../errors.js';

export interface RedisAddress {
  /** Safe to print: it has no credentials. */
  label: string;
  options: { host: string; port: number; db: number; username?: string; password?: string; tls?: object };
}

const DEFAULT_PORT = 6379;

/** No message repeats the URL, since a malformed one cannot be redacted reliably. */
export function parseRedisUrl(text: string): RedisAddress {
  try {
    const url = new URL(text);
    const db = /^\/?(\d*)$/.exec(url.pathname);
    // An unescaped ? or # in a password would make its start pass for the host.
    if (!/^rediss?:$/.test(url.protocol) || !url.hostname || !db || url.hash || url.search.includes('@')) throw url;
    const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
    const port = Number(url.port || DEFAULT_PORT);
    return {
      label: `${url.protocol}//${url.hostname}:${port}${db[1] && `/${db[1]}`}`,
      options: {
        host,
        port,
        db: Number(db[1]),
        username: decodeURIComponent(url.username) || undefined,
        password: decodeURIComponent(url.password) || url.searchParams.get('password') || undefined,
        tls: url.protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
      },
    };
  } catch {
    throw new UsageError(
      '--queue must be a URL such as redis://HOST:6379 or rediss://HOST:6380/0, with any password percent-encoded',
    );
  }
}
