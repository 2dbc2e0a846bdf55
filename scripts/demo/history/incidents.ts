import type { SampleAccount } from './fleet.ts'

export const BAD_PROXY = 'fra-2.proxy.example.net:8080'
export const LOCKED_OUT_ACCOUNT = 'juniper-depot-a'
const NEGLECTED_ACCOUNT = 'hanok-mapo-a'

export interface Operation {
  account: SampleAccount
  operationType: string
  proxyUsed: string
  hoursAgo: number
}

export interface Fault {
  errorType: string
  errorCode?: string
  /** A # stands for a number that differs each time. */
  message: string
  /** How long the failure takes, as a multiple of the operation's usual time. */
  slowdown: number
  /** A file in this folder. */
  screenshot?: string
  /** The scraper tries again, through another proxy. */
  isRetried?: true
}

interface Incident extends Fault {
  /** The chance that it fails this operation. */
  chance(operation: Operation): number
}

/** What a fetch of reviews brings back. Two faults throw nothing: the list of one platform has moved, and a field of another. */
export function yieldOf(
  { account, hoursAgo }: Operation,
  random: () => number,
): { itemCount: number; emptyFields: string[] } {
  if (account.platform === 'platform-d' && hoursAgo < 6) return { itemCount: 0, emptyFields: [] }
  // Most pages are full, and a shop's last one is not.
  const itemCount = random() < 0.75 ? 20 : 1 + Math.floor(random() * 19)
  const emptyFields = itemCount < 5 && random() < 0.5 ? ['ownerReply'] : []
  if (account.platform === 'platform-c' && hoursAgo < 11) emptyFields.push('rating')
  return { itemCount, emptyFields }
}

/** The first that strikes decides the error. The last few are the everyday noise. */
export const INCIDENTS: Incident[] = [
  {
    errorType: 'AUTH_REQUIRED',
    errorCode: '401',
    message: 'Sign-in was refused: the password is incorrect (request #)',
    slowdown: 0.6,
    screenshot: 'refused-login.png',
    chance: ({ account, hoursAgo }) => (account.name === LOCKED_OUT_ACCOUNT && hoursAgo < 7 ? 1 : 0),
  },
  {
    errorType: 'PROXY',
    errorCode: '502',
    message: 'Bad gateway while opening tunnel #',
    slowdown: 3.5,
    isRetried: true,
    chance: ({ proxyUsed, hoursAgo }) => (proxyUsed === BAD_PROXY && hoursAgo < 4.5 ? 0.72 : 0),
  },
  {
    errorType: 'SELECTOR_NOT_FOUND',
    message: 'No element matches .review-card on page #',
    slowdown: 1.6,
    screenshot: 'changed-page.png',
    chance: ({ account, operationType, hoursAgo }) =>
      account.platform === 'platform-b' && operationType === 'GET_REVIEWS' && hoursAgo < 20 && hoursAgo > 12
        ? 0.85
        : 0,
  },
  {
    errorType: 'RATE_LIMIT',
    errorCode: '429',
    message: 'Too many requests (request #)',
    slowdown: 0.3,
    isRetried: true,
    chance: ({ account, hoursAgo }) =>
      account.platform === 'platform-c' && hoursAgo < 98 && hoursAgo > 91 ? 0.45 : 0.002,
  },
  {
    errorType: 'CAPTCHA',
    message: 'A CAPTCHA was shown after the second factor (challenge #)',
    slowdown: 2,
    chance({ account, operationType, hoursAgo }) {
      if (operationType !== 'CHECK_LOGIN') return 0
      return account.name === NEGLECTED_ACCOUNT && hoursAgo < 96 ? 1 : account.loginFailureRate
    },
  },
  {
    errorType: 'SERVER_ERROR',
    errorCode: '503',
    message: 'Service unavailable (request #)',
    slowdown: 0.4,
    isRetried: true,
    chance: () => 0.002,
  },
  {
    errorType: 'BLOCKED',
    errorCode: '403',
    message: 'Access denied by the bot wall (reference #)',
    slowdown: 0.2,
    isRetried: true,
    chance: () => 0.001,
  },
  {
    errorType: 'TIMEOUT',
    message: 'Navigation timed out on shop #',
    slowdown: 4,
    isRetried: true,
    chance: () => 0.008,
  },
  {
    errorType: 'NETWORK',
    errorCode: 'ECONNRESET',
    message: 'read ECONNRESET after # bytes',
    slowdown: 0.5,
    isRetried: true,
    chance: () => 0.004,
  },
]
