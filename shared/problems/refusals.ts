// While a server restarts, its callers log that their connections are refused. Those problems are
// over once the server is back, although the callers never say so.

const REFUSED = /ECONNREFUSED|[Cc]onnection refused/;

/** An address of this machine, as Node, Go, Python's HTTP clients and libpq write it. */
const LOCAL_PORT = /(?:localhost|127\.0\.0\.1|0\.0\.0\.0|::1)(?:\]?:|['")]*, port[= ])(\d{1,5})\b/;

/** The port of this machine that has refused a connection, if that is what a message says. */
export function refusedPortIn(message: string): number | undefined {
  const port = REFUSED.test(message) ? LOCAL_PORT.exec(message)?.[1] : undefined;
  return port ? Number(port) : undefined;
}
