// A scraper as you would write one. All that ReviewOps adds to it is `logger.track` and `withReviewOps`.
import { type CheerioCrawlerOptions, ProxyConfiguration, type RequestOptions } from '@crawlee/cheerio'
import { withReviewOps } from '../../src/crawlee/index.ts'
import type { Logger } from '../../src/logger/index.ts'

export interface Login {
  accountId: string
  siteUrl: string
  username: string
  password: string
  /** For an account with 2FA: asks its owner for a code. They do not always answer. */
  askForCode?: () => string | undefined
  cookie?: string
}

const PAGES = [1, 2, 3]

/** Keeps the old cookie when the login is refused. */
export async function logIn(logger: Logger, login: Login): Promise<void> {
  const { accountId, siteUrl, username, password, askForCode } = login
  const form = { username, password, code: askForCode?.() }
  const response = await logger.track(
    {
      accountId,
      operationType: 'CHECK_LOGIN',
      authTypeDetected: askForCode ? '2FA' : 'NORMAL',
      // The password is redacted before the entry leaves this process.
      requestPayload: { username, password },
    },
    () => fetch(`${siteUrl}/login`, { method: 'POST', body: JSON.stringify(form) }),
  )
  login.cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? login.cookie
}

export function reviewPages(logins: Login[]): RequestOptions[] {
  return logins.flatMap(({ accountId, siteUrl, username, cookie = '' }, index) =>
    PAGES.map((page) => ({
      url: `${siteUrl}/${username}/reviews?page=${page}`,
      headers: { cookie },
      userData: { accountId, username, proxyTurn: index + page },
    })),
  )
}

/** The handler throws nothing, whatever page it is given. */
export function crawlerOptions(logger: Logger, proxyUrls: string[]): CheerioCrawlerOptions {
  return withReviewOps(
    {
      minConcurrency: 4,
      maxConcurrency: 4,
      persistCookiesPerSession: false,
      proxyConfiguration: new ProxyConfiguration({
        // A retry takes the next proxy.
        newUrlFunction: (_, { request } = {}) =>
          proxyUrls[(request?.userData.proxyTurn + request?.retryCount) % proxyUrls.length] ?? null,
      }),
      async requestHandler({ parseWithCheerio, pushData }) {
        const $ = await parseWithCheerio()
        for (const card of $('.review-card')) await pushData({ id: $(card).attr('id'), text: $(card).text() })
      },
    },
    { logger, fields: ({ userData }) => ({ accountId: userData.accountId, resourceId: userData.username }) },
  )
}
