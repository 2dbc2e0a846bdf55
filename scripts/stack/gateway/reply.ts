import type { IncomingMessage, ServerResponse } from 'node:http'

export type Handler = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>

export function replyJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { 'content-type': 'application/json', 'access-control-allow-origin': '*' })
  response.end(JSON.stringify(body))
}

export function replyError(response: ServerResponse, status: number, code: string, message: string): void {
  if (response.headersSent) response.destroy()
  else replyJson(response, status, { error: { code, message } })
}
