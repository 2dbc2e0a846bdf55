import { type CodeWith, ERROR_CODES } from './error-codes.ts'

type Args = [CodeWith<'status'> | { code: string; status: number }, string, number?]

/** A failure that the caller is told about, as `{error: {code, message}}`. */
export class ApiError extends Error {
  readonly status: number
  readonly code: string
  readonly retryAfterSeconds: number | undefined

  /** The table gives a code its status. SQL sends both, and a project's own SQL may have other codes. */
  constructor(...args: Args | [status: number, code: string, message: string]) {
    const [kind, message, retryAfterSeconds] = (
      typeof args[0] === 'number' ? [{ status: args[0], code: args[1] }, args[2]] : args
    ) as Args
    super(message)
    const { code, status } = typeof kind === 'string' ? { code: kind, ...ERROR_CODES[kind] } : kind
    this.name = 'ApiError'
    this.status = status
    this.code = code
    this.retryAfterSeconds = retryAfterSeconds
  }
}

/** One item of a batch that was not stored. The rest of the batch was. */
export interface Rejection {
  index: number
  code: string
  message: string
}
