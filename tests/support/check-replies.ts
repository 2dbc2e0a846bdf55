import { readFileSync } from 'node:fs'
import { replyChecker } from './reply-checker.ts'

const DOCUMENT = new URL('../../docs/openapi.json', import.meta.url)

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
    // The gateway's own errors, as when a function is down, have their code at the top.
    if (body === undefined || (!response.ok && body?.error === undefined && 'code' in body)) return response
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
