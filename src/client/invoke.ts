import type { SupabaseClient } from '@supabase/supabase-js'
import type { Method } from '../../supabase/functions/_shared/contract/route.ts'
import { type Tags, tagParams } from '../../supabase/functions/_shared/contract/tag-params.ts'

export interface ClientOptions {
  /** How long to wait for a reply. 30 seconds by default; supabase-js itself would wait for ever. */
  timeoutMs?: number
}

/** A call that failed. `status` is 0 when no reply came. */
export class ReviewOpsError extends Error {
  readonly status: number
  readonly code: string

  constructor(status: number, code: string, message: string, cause?: unknown) {
    super(message, { cause })
    this.name = 'ReviewOpsError'
    this.status = status
    this.code = code
  }
}

/** Calls a route, such as `api/logs`. A GET or DELETE sends `input` as its query, the others as JSON. */
export type Invoke = <Reply>(method: Method, route: string, input?: object) => Promise<Reply>

function queryString({ tags, ...input }: { tags?: Tags | null }): string {
  const params = new URLSearchParams()
  for (const [name, value] of Object.entries<unknown>({ ...input, ...tagParams(tags ?? {}) })) {
    if (value != null) params.set(name, value instanceof Date ? value.toISOString() : String(value))
  }
  const text = params.toString()
  return text && `?${text}`
}

function rootCause(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  return error.cause ? rootCause(error.cause) : error.message || error.name
}

async function explain(error: unknown, route: string): Promise<ReviewOpsError> {
  const { context } = error as { context?: unknown }
  if (!(context instanceof Response)) {
    return new ReviewOpsError(
      0,
      'UNREACHABLE',
      `No reply from ${route}: ${rootCause(context ?? error)}`,
      error,
    )
  }
  const body: { error?: { code?: string; message?: string } } | null = await context.json().catch(() => null)
  const { code = 'HTTP_ERROR', message = `${route} answered ${context.status}.` } = body?.error ?? {}
  return new ReviewOpsError(context.status, code, message, error)
}

export function createInvoke(supabase: SupabaseClient, { timeoutMs = 30_000 }: ClientOptions = {}): Invoke {
  return async <Reply>(method: Method, route: string, input: object = {}): Promise<Reply> => {
    const inQuery = method === 'GET' || method === 'DELETE'
    const { data, error } = await supabase.functions.invoke(inQuery ? route + queryString(input) : route, {
      method,
      body: inQuery ? undefined : input,
      timeout: timeoutMs,
    })
    if (error) throw await explain(error, route)
    return data as Reply
  }
}
