import pg from 'pg'
import { ApiError } from '../contract/api-error.ts'

/** Connection trouble, a deadlock, a lack of resources, a lock timeout or a shutdown: worth another try. */
const PASSING = /^(08|40|53|55P03|57P0)/

export function databaseUnavailable(cause: unknown): ApiError {
  console.error('The database is unavailable:', cause instanceof Error ? cause.message : cause)
  return new ApiError('DATABASE_UNAVAILABLE', 'The database is unavailable. Try again shortly.', 1)
}

/** What the caller should be told of an error from `pg`. A fault of ours is returned as it is. */
export function explainDatabaseError(error: unknown): Error {
  if (!(error instanceof pg.DatabaseError)) return databaseUnavailable(error)
  const code = error.code ?? ''
  if (/^PT\d{3}$/.test(code)) {
    // Raised by private.fail. A detail that is a number is the seconds to wait.
    const kind = { code: error.hint ?? 'REFUSED', status: Number(code.slice(2)) }
    return new ApiError(kind, error.message, Number(error.detail) || undefined)
  }
  if (PASSING.test(code)) return databaseUnavailable(error)
  if (code === '57014') return new ApiError('TIMEOUT', 'The query took too long. Ask for less at once.')
  if (code === '42501') return new ApiError('FORBIDDEN', `You may not do this: ${error.message}.`)
  if (code === '23505') return new ApiError('CONFLICT', error.message)
  if (/^2[23]/.test(code)) return new ApiError('INVALID_REQUEST', error.message)
  return error
}
