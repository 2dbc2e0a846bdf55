import { type CodeWith, ERROR_CODES } from './error-codes.ts'

/** A failure that the caller is told about, as `{error: {code, message}}`. */
export class ApiError extends Error {
  readonly status: number
  readonly code: string
  readonly retryAfterSeconds: number | undefined

  /** The table gives a code its status. SQL sends both, and a project's own SQL may have other codes. */
  constructor(
    kind: CodeWith<'status'> | { code: string; status: number },
    message: string,
    retryAfterSeconds?: number,
  ) {
    super(message)
    const { code, status } = typeof kind === 'string' ? { code: kind, ...ERROR_CODES[kind] } : kind
    this.name = 'ApiError'
    this.status = status
    this.code = code
    this.retryAfterSeconds = retryAfterSeconds
  }
}
