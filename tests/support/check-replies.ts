import { readFileSync } from 'node:fs'
import { replyChecker } from './reply-checker.ts'

const DOCUMENT = new URL('../../docs/openapi.json', import.meta.url)

/** As when a function is down. Supabase's gateway has its code at the top, and the local one's is in lower case. */
const isFromGateway = (body) => (body.error ? /^[a-z_]+$/.test(body.error.code) : 'code' in body)

/** Holds every JSON reply that this process gets from the functions at `stackUrl()` to docs/openapi.json. */
export function checkReplies(stackUrl) {
  const plainFetch = globalThis.fetch
  let problemOf: ReturnType<typeof replyChecker> | undefined
  globalThis.fetch = async (input, init) => {
    const response = await plainFetch(input, init)
    const [origin, path] = response.url.split('?')[0].split('/functions/v1')
    if (!path || origin !== stackUrl() || !response.headers.get('content-type')?.includes('json'))
      return response
    // A test may cut a reply short on purpose.
    const body = await response
      .clone()
      .json()
      .catch(() => undefined)
    if (body === undefined || (!response.ok && isFromGateway(body))) return response
    const method = init?.method ?? input.method ?? 'GET'
    problemOf ??= replyChecker(readFileSync(DOCUMENT, 'utf8'))
    const problem = problemOf({ method, path, status: response.status, body })
    if (problem) {
      const error = new Error(
        `${method} ${path} (${response.status}) is not as docs/openapi.json says: ${problem}`,
      )
      // Uncaught, so that it fails the test even where the caller, such as the logger, swallows errors.
      process.nextTick(() => {
        throw error
      })
    }
    return response
  }
}
