/** A failure that the caller is told about, as `{error: {code, message}}`. */
export class ApiError extends Error {
  readonly status: number
  readonly code: string
  readonly retryAfterSeconds: number | undefined

  constructor(status: number, code: string, message: string, retryAfterSeconds?: number) {
    super(message)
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
