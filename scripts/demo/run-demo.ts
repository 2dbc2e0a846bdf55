import { createClient } from '@supabase/supabase-js'
import { describeAccount } from '../../src/cli/accounts/account-view.ts'
import { describeReport, type FullReport, readReport } from '../../src/cli/reports/report-view.ts'
import { describeDiagnosis } from '../../src/cli/reports/why-view.ts'
import { createReviewOps } from '../../src/client/index.ts'
import { createLogger } from '../../src/logger/index.ts'
import type { Stack } from '../stack/index.ts'
import { findOrCreateOrganization, registerAccounts } from './accounts.ts'
import { runReviewsDemo } from './reviews/index.ts'
import { PLANTED_FAULTS, type Scrape, scrapeMockPlatform } from './scrape.ts'

export interface DemoRun {
  organizationId: string
  logged: number
  scrape: Scrape
  report: FullReport
}

/** Scrapes the mock platform through the real logger, then prints what the API makes of this run's logs. */
export async function runDemo(
  { url, secretKey }: Pick<Stack, 'url' | 'secretKey'>,
  say: (text: string) => void,
  organizationName = 'Demo Bakeries',
): Promise<DemoRun> {
  const supabase = createClient(url, secretKey, { auth: { persistSession: false, autoRefreshToken: false } })
  const ops = createReviewOps(supabase)
  const organizationId = await findOrCreateOrganization(supabase, ops, organizationName)
  const accounts = await registerAccounts(ops, organizationId)

  say(
    `Crawlee scrapes ${accounts.length} accounts for six days of a mock review platform, with these faults:`,
  )
  for (const fault of PLANTED_FAULTS) say(`  - ${fault}`)
  const from = new Date().toISOString()
  const logger = createLogger({ url, key: secretKey })
  const scrape = await scrapeMockPlatform(logger, accounts)
  say(`\nCrawlee's own statistics: ${scrape.finished} requests finished, ${scrape.failed} failed.`)
  await logger.close()
  const { logged, delivered, lastError } = logger.stats()
  if (delivered < logged)
    throw new Error(`Only ${delivered} of ${logged} logs were stored. ${lastError ?? ''}`)
  say(
    `\n${delivered} logs went through the logger and the ingest function. Read back through functions.invoke:\n`,
  )

  // A range leaves out its end, and the last log may be of this very millisecond.
  const to = new Date(Date.now() + 1000).toISOString()
  const report = await readReport(ops, { organizationId, from, to })
  say(describeReport(report))
  say(
    `\nWhat explains the failures?\n${describeDiagnosis(await ops.reports.why({ organizationId, from, to }))}`,
  )
  const [worst] = report.sessions.needsRefresh
  if (worst)
    say(`\nWhy does this account keep failing?\n${describeAccount(await ops.accounts.get(worst.id))}`)

  // After the report, so that its counts are the scraper's alone.
  const reviewsLogger = createLogger({ url, key: secretKey })
  await runReviewsDemo(ops, reviewsLogger, organizationId, say).finally(() => reviewsLogger.close())
  return { organizationId, logged, scrape, report }
}
