import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTenant, ingest } from '../support/tenant.ts'
import { assertAccessible, inBrowser, openConsole, panel, rowsOf, signIn } from './browser.ts'

test(
  'what is new leads, and one click opens the entries of a group, tag or resource',
  inBrowser,
  async (t) => {
    const [{ owner, entry }, page] = await Promise.all([createTenant(), openConsole(t)])
    const start = Date.now() - 1000 * 60_000
    await ingest(
      Array.from({ length: 1000 }, (_, n) => {
        const fails = [n % 5 === 1 && n >= 800, n % 10 === 2 && n >= 750, n % 50 === 3]
        return entry({
          createdAt: new Date(start + n * 60_000).toISOString(),
          proxyUsed: `gate-${n % 5 === 1 ? 'bad' : n % 3}.example:${10_000 + n}`,
          tags: { country: n % 10 === 2 ? 'de' : 'kr' },
          resourceId: n % 50 === 3 ? 'closed' : `shop-${n % 7}`,
          ...(fails.includes(true) && {
            status: 'FAILED',
            errorType: 'PROXY',
            errorMessage: 'Tunnel refused',
          }),
        })
      }),
    )
    await signIn(page, owner)

    const findings = panel(page, 'Why it is failing').getByRole('listitem')
    for (const [rank, [words, failures]] of [
      [/^Proxy group gate-bad\.exampleNew/, 40],
      [/^Traffic tagged country=deNew/, 25],
      [/^Resource closedLong-standing/, 20],
    ].entries()) {
      assert.match(await findings.nth(rank).textContent(), words)
      if (rank === 0) await assertAccessible(page)
      await findings.nth(rank).getByRole('link').click()
      await rowsOf(page, 'Log entries', failures)
      await page.goBack()
    }
  },
)
