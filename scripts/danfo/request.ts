// Stands in for the retired package `request`, with which danfo reads a file from an address as a stream.
import { PassThrough } from 'node:stream';

function request({ url, ...options }: RequestInit & { url: string }): PassThrough {
  const stream = new PassThrough();
  const report = (statusCode: number, statusMessage: string): boolean =>
    stream.emit('response', { statusCode, statusMessage });
  fetch(url, options)
    .then(async (response) => {
      report(response.status, response.statusText);
      if (response.ok) stream.end(Buffer.from(await response.arrayBuffer()));
    })
    // danfo listens for no errors, but it rejects its promise on a bad status.
    .catch((error: Error) => report(0, `cannot read ${url} (${error.message})`));
  return stream;
}

export default Object.assign(request, { get: (url: string) => request({ url }) });
