import { createServer, request as send } from 'node:http'
import { type Listening, serve } from './loopback.ts'

/** An HTTP proxy that relays to `target` and nowhere else. */
export function startMockProxy(target: string): Promise<Listening> {
  return serve(
    createServer((request, response) => {
      const { url = '', method, headers } = request
      if (!url.startsWith(`${target}/`)) return void response.writeHead(502).end()
      const upstream = send(url, { method, headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.headers)),
      )
      request.pipe(upstream.on('error', () => response.destroy()))
    }),
  )
}
