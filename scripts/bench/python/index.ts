import { execFile, fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { serve } from '../../demo/loopback.ts'
import { FROM_SOURCE, findPython } from '../../python/environments.ts'
import { type BenchOptions, type BenchResult, figure, median } from '../benchmark.ts'
import { ACCOUNTS, entryMaker } from '../workload.ts'

const LOG_ROUNDS = 7
const CRAWL_ROUNDS = 15
const PAGES = 200
const REVIEW_TEXT = 'The rye was still warm when it arrived, and the wait was worth it. '.repeat(3)

type LogRound = Record<'logging' | 'memory' | 'spool', number>
type CrawlRound = Record<'with' | 'without', { wall: number; cpu: number }>

function reviewsPage(reviews: number): string {
  const card = `<div class="review"><span class="author">Kim</span><p>${REVIEW_TEXT}</p></div>\n`
  const links = '<li><a href="/shops/nearby">Nearby</a></li>'.repeat(reviews * 2)
  return `<!doctype html><title>Reviews</title><nav>${links}</nav><main>${card.repeat(reviews)}</main>`
}

async function measure<Round>(python: string, script: string, args: unknown[]): Promise<Round[]> {
  const command = [join(import.meta.dirname, script), ...args.map(String)]
  const env = { ...process.env, ...FROM_SOURCE, no_proxy: '127.0.0.1' }
  return JSON.parse((await promisify(execFile)(python, command, { env })).stdout)
}

async function measureCrawl(python: string, url: string, reviews: number): Promise<Record<string, number>> {
  const page = reviewsPage(reviews)
  const site = await serve(
    createServer((_, response) => response.setHeader('content-type', 'text/html').end(page)),
  )
  try {
    const rounds = await measure<CrawlRound>(python, 'crawl_cost.py', [url, site.url, PAGES, CRAWL_ROUNDS])
    const typical = (pick: (round: CrawlRound) => number): number => figure(median(rounds.map(pick)))
    return {
      vsWithout: typical((round) => round.with.wall / round.without.wall),
      cpuVsWithout: typical((round) => round.with.cpu / round.without.cpu),
      cpuMsPerPageWithout: typical((round) => (round.without.cpu / PAGES) * 1000),
    }
  } finally {
    site.close()
  }
}

export async function run({ rows = 20_000, progress }: BenchOptions): Promise<BenchResult> {
  const python = await findPython('newest')
  if (!python) throw new Error('This benchmark needs Python.')
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-bench-'))
  const sink = fork(join(import.meta.dirname, '../logger/sink.ts'))
  try {
    const [url] = await once(sink, 'message')
    const nextEntry = entryMaker(Array.from({ length: ACCOUNTS }, () => crypto.randomUUID()))
    writeFileSync(join(folder, 'entries.json'), JSON.stringify(Array.from({ length: rows }, nextEntry)))
    progress('log()')
    const rounds = await measure<LogRound>(python, 'log_cost.py', [url, folder, LOG_ROUNDS])
    const typical = (pick: (round: LogRound) => number): number => figure(median(rounds.map(pick)))
    progress('crawls of pages with 20 reviews')
    const crawl = await measureCrawl(python, url, 20)
    progress('crawls of pages with 1 review')
    return {
      vsLogging: typical((round) => round.memory / round.logging),
      vsLoggingWithSpool: typical((round) => round.spool / round.logging),
      cpuUsPerEntry: typical((round) => round.memory),
      crawl,
      crawlOfTinyPages: await measureCrawl(python, url, 1),
    }
  } finally {
    sink.kill()
    rmSync(folder, { recursive: true, force: true })
  }
}
