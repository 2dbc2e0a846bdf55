export const ERROR_TYPES = [
  'TIMEOUT',
  'SELECTOR_NOT_FOUND',
  'AUTH_REQUIRED',
  'RATE_LIMIT',
  'NETWORK',
  'PROXY',
  'CAPTCHA',
  'BLOCKED',
  'SERVER_ERROR',
  'NOT_FOUND',
  'BAD_REQUEST',
  'UNKNOWN',
] as const

export type ErrorType = (typeof ERROR_TYPES)[number]

const BY_STATUS: Record<number, ErrorType> = {
  400: 'BAD_REQUEST',
  401: 'AUTH_REQUIRED',
  403: 'AUTH_REQUIRED',
  404: 'NOT_FOUND',
  407: 'PROXY',
  408: 'TIMEOUT',
  410: 'NOT_FOUND',
  422: 'BAD_REQUEST',
  429: 'RATE_LIMIT',
  504: 'TIMEOUT',
  // LinkedIn's bot wall.
  999: 'BLOCKED',
}

/** What an HTTP status says by itself. Undefined for a success, and for a status with no type, such as 409. */
export function typeOfStatus(status: number): ErrorType | undefined {
  return BY_STATUS[status] ?? (status >= 500 && status <= 599 ? 'SERVER_ERROR' : undefined)
}
