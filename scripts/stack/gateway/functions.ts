import { Agent, request as forward, type IncomingMessage, type ServerResponse } from 'node:http'
import type { EdgeFunction } from '../edge-function.ts'
import { HOST } from '../ports.ts'
import type { ProjectConfig } from '../project.ts'
import { signedClaims, signToken } from '../tokens.ts'
import { type Handler, replyError } from './reply.ts'

const PREFIX = '/functions/v1'
/** Hosted gives a function this long to answer. */
const ANSWER_TIMEOUT_MS = 150_000

const agent = new Agent({ keepAlive: true })

function proxy(request: IncomingMessage, response: ServerResponse, port: number, path: string): void {
  // Node has already answered an Expect, and each hop keeps its own connection.
  const { connection: _connection, expect: _expect, ...headers } = request.headers
  const options = { host: HOST, port, path, method: request.method, headers, agent }
  const upstream = forward({ ...options, timeout: ANSWER_TIMEOUT_MS }, (answer) => {
    const { connection: _closing, ...answerHeaders } = answer.headers
    response.writeHead(answer.statusCode ?? 502, answerHeaders)
    // Not `pipeline`, which makes an error with a stack trace at the end of every reply.
    answer.on('error', () => response.destroy()).pipe(response)
  })
  upstream.on('timeout', () => {
    replyError(response, 504, 'function_timeout', 'The function did not answer in 150 seconds.')
    upstream.destroy()
  })
  upstream.on('error', () => {
    if (!response.headersSent) replyError(response, 503, 'function_down', 'The function is restarting.')
  })
  response.on('close', () => {
    if (response.writableFinished && upstream.writableFinished) return
    // A function may answer before it has read the body, as with a 413. The rest is thrown away,
    // so that the caller can finish sending and read that answer.
    request.unpipe(upstream).resume()
    upstream.destroy()
  })
  request.pipe(upstream)
}

/** Serves /functions/v1/<name>. As on hosted, a function sees a path that starts with its name. */
export function functionsHandler(
  functions: Map<string, EdgeFunction>,
  config: ProjectConfig,
  jwtSecret: string,
): Handler {
  return (request, response) => {
    const path = (request.url ?? '').slice(PREFIX.length)
    const name = path.split(/[/?]/)[1] ?? ''
    const target = functions.get(name)
    if (!target) return replyError(response, 404, 'not_found', `There is no function named "${name}".`)
    if (target.bootError) return replyError(response, 503, 'boot_error', target.bootError)
    if (!target.isUp) return replyError(response, 503, 'function_down', 'The function is restarting.')

    const claims = signedClaims(request.headers.authorization?.replace(/^Bearer /i, '') ?? '', jwtSecret)
    const isCurrent = Number(claims?.exp) * 1000 > Date.now()
    if (config.functions?.[name]?.verify_jwt !== false && !isCurrent && request.method !== 'OPTIONS') {
      return replyError(
        response,
        401,
        'invalid_jwt',
        'This function has verify_jwt on, and needs a valid JWT.',
      )
    }
    // Local Auth's tokens lack the key id that @supabase/server requires, and hosted's `aal` claim.
    if (claims) request.headers.authorization = `Bearer ${signToken({ aal: 'aal1', ...claims }, jwtSecret)}`
    proxy(request, response, target.port, path)
  }
}
