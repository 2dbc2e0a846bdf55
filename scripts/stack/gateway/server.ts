import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import { HOST } from '../ports.ts'
import { type Handler, replyError } from './reply.ts'

/** Listens on loopback and hands each request to the handler for the first part of its path. */
export async function startGateway(port: number, routes: Map<string, Handler>): Promise<Server> {
  // Longer than clients keep a connection idle, so that it is never closed under a request.
  const server = createServer({ keepAliveTimeout: 75_000, noDelay: true }, async (request, response) => {
    const handler = routes.get(request.url?.split(/[/?]/)[1] ?? '')
    if (!handler) return replyError(response, 404, 'not_found', 'No service answers at this path.')
    try {
      await handler(request, response)
    } catch (error) {
      console.error(error)
      replyError(response, 503, 'unavailable', (error as Error).message)
    }
  })
  server.listen(port, HOST)
  await once(server, 'listening')
  return server
}

/** Makes a handler on first use, and tries again on the next request if that fails. */
export function lazily(create: () => Promise<Handler>): Handler {
  let handler: Promise<Handler> | undefined
  return async (request, response) => {
    handler ??= create().catch((error) => {
      handler = undefined
      throw error
    })
    return (await handler)(request, response)
  }
}
