export type Fetch = (request: Request) => Promise<Response>

/** A new request with the credentials of `caller`, so that the same policies apply. */
export function postAs(caller: Request, url: string, body: object): Request {
  const headers = new Headers(caller.headers)
  headers.delete('content-length')
  return new Request(url, { method: 'POST', headers, body: JSON.stringify(body) })
}
