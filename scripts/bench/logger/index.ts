import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { encodeEntry } from '../../../src/logger/encode-entry.ts'
import { LineWriter } from '../../../src/logger/lines.ts'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import { type BenchOptions, type BenchResult, figure, median } from '../benchmark.ts'
import { ACCOUNTS, entryMaker } from '../workload.ts'
import { type Contender, startOurs, startPino } from './contenders.ts'
import { type Cost, measureCost, measureP99Us } from './measure.ts'
import { collectGarbage, measureOutage } from './outage.ts'

const ROUNDS = 5
const NAMES = ['pino', 'pinoToFile', 'memory', 'spool', 'gzip'] as const

type Name = (typeof NAMES)[number]
type Round = Record<Name, Cost>

function wireBytes(entries: LogEntry[]): { plain: number; gzip: number } {
  const batch = entries.slice(0, 5000)
  const lines = new LineWriter()
  for (const entry of batch) encodeEntry(entry, {}, (line) => line && lines.add(line))
  const body = lines.take().bytes
  return { plain: figure(body.length / batch.length), gzip: figure(gzipSync(body).length / batch.length) }
}

async function compare(
  url: string,
  spoolDir: string,
  { rows = 50_000, progress }: BenchOptions,
): Promise<BenchResult> {
  const nextEntry = entryMaker(Array.from({ length: ACCOUNTS }, () => crypto.randomUUID()))
  const entries = Array.from({ length: rows }, nextEntry)
  const start: Record<Name, () => Contender> = {
    pino: startPino,
    pinoToFile: () => startPino(join(spoolDir, 'pino.log')),
    memory: () => startOurs({ url }),
    spool: () => startOurs({ url, spoolDir }),
    gzip: () => startOurs({ url, gzip: true }),
  }

  // Contenders take turns, so that a busy moment hits all alike. Those up to 0 only warm up.
  const rounds: Round[] = []
  // A scraper keeps its logger. Collecting one would throw its compiled code away, and time the compiler again.
  const kept: Contender[] = []
  for (let number = -1; number <= ROUNDS; number++) {
    progress(number <= 0 ? 'warming up' : `round ${number} of ${ROUNDS}`)
    const round = {} as Round
    for (const name of NAMES) {
      collectGarbage()
      const contender = start[name]()
      kept.push(contender)
      round[name] = await measureCost(contender, entries)
    }
    if (number > 0) rounds.push(round)
  }
  const typical = (pick: (round: Round) => number): number => figure(median(rounds.map(pick)))
  const each = (cost: keyof Cost): object =>
    Object.fromEntries(NAMES.map((name) => [name, typical((round) => round[name][cost])]))

  progress('timing single calls, then an outage')
  const down = `${url}/down`
  return {
    vsPino: typical((round) => round.memory.callUs / round.pino.callUs),
    vsPinoWithSpool: typical((round) => round.spool.callUs / round.pino.callUs),
    cpuVsPino: typical((round) => round.memory.cpuUs / round.pino.cpuUs),
    spoolCpuVsPinoToFile: typical((round) => round.spool.cpuUs / round.pinoToFile.cpuUs),
    rows,
    callUs: each('callUs'),
    cpuUsWithFlush: each('cpuUs'),
    callP99Us: {
      memory: figure(await measureP99Us(start.memory(), entries)),
      spool: figure(await measureP99Us(start.spool(), entries)),
    },
    bytesPerEntry: wireBytes(entries),
    outage: {
      memory: await measureOutage({ url: down }, nextEntry, rows * 15),
      spool: await measureOutage({ url: down, spoolDir }, nextEntry, rows * 5),
    },
  }
}

/** The cost of `log()` beside pino's, and the logger's memory through an outage. */
export async function run(options: BenchOptions): Promise<BenchResult> {
  const sink = fork(join(import.meta.dirname, 'sink.ts'), { execArgv: [] })
  const spoolDir = mkdtempSync(join(tmpdir(), 'reviewops-spool-'))
  try {
    const [url] = await once(sink, 'message')
    return await compare(url, spoolDir, options)
  } finally {
    sink.kill()
    rmSync(spoolDir, { recursive: true, force: true })
  }
}
