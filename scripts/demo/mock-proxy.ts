import { createServer } from 'node:http'
import { connect } from 'node:net'
import { type Listening, serve } from './loopback.ts'

export type Behaviour = 'relay' | 'refuse' | 'crawl' | 'stall'

const CRAWL_MS = 400

/** An HTTP proxy that tunnels to `target` and nowhere else, treating each connection as the next of `behaviours`. */
export function startMockProxy(target: string, behaviours: Behaviour[]): Promise<Listening> {
  const { host, hostname, port } = new URL(target)
  let connections = 0

  const proxy = createServer((_, response) => response.writeHead(405).end())
  proxy.on('connect', (request, client) => {
    client.on('error', () => client.destroy())
    const behaviour = request.url === host ? behaviours[connections++ % behaviours.length] : 'refuse'
    const relay = (): void => {
      const upstream = connect(Number(port), hostname, () => client.write('HTTP/1.1 200 OK\r\n\r\n'))
      upstream.on('error', () => client.destroy())
      client.pipe(upstream).pipe(client)
    }
    if (behaviour === 'relay') relay()
    if (behaviour === 'crawl') setTimeout(relay, CRAWL_MS).unref()
    if (behaviour === 'refuse') client.end('HTTP/1.1 502 Bad Gateway\r\n\r\n')
  })
  return serve(proxy)
}
