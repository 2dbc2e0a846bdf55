import { createWriteStream } from 'node:fs'
import { rename, rm, stat } from 'node:fs/promises'
import { pipeline } from 'node:stream/promises'
import { type Command, Option } from 'commander'
import type { ExportFormat } from '../../../supabase/functions/_shared/contract/exports.ts'
import type { ExportPart } from '../../client/exports.ts'
import { connect } from '../environment/connect.ts'
import { type LogFilterOptions, logFilterOf, withLogFilter } from '../logs/filter-options.ts'
import { type ReviewFilterOptions, reviewFilterOf, withReviewFilter } from '../reviews/filter-options.ts'
import { count } from '../terminal/format.ts'
import { print, printable, wantsJson } from '../terminal/output.ts'
import { createProgress } from '../terminal/progress.ts'

interface FileOptions {
  format?: ExportFormat
  output?: string
}

function withFileOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--format <format>', "(default: by the output's name, or csv)").choices(['csv', 'ndjson']),
    )
    .option('-o, --output <file>', 'write there, and not to standard output')
}

function formatOf({ format, output }: FileOptions, command: Command): ExportFormat {
  const wantsLines = output ? /\.(ndjson|jsonl?)$/i.test(output) : wantsJson(command)
  return format ?? (wantsLines ? 'ndjson' : 'csv')
}

/** The file gets its name only once it is whole, so a failed export never passes for a finished one. */
async function writeWhole(path: string, texts: AsyncIterable<string>): Promise<void> {
  const existing = await stat(path).catch(() => undefined)
  if (existing && !existing.isFile()) return pipeline(texts, createWriteStream(path))
  const partial = `${path}.${process.pid}.partial`
  try {
    await pipeline(texts, createWriteStream(partial))
    await rename(partial, path)
  } finally {
    await rm(partial, { force: true })
  }
}

async function save(
  parts: AsyncIterable<ExportPart>,
  output: string | undefined,
  command: Command,
): Promise<void> {
  const progress = output ? createProgress() : undefined
  const toTerminal = !output && process.stdout.isTTY
  let rows = 0
  async function* texts(): AsyncGenerator<string> {
    for await (const { text, rowCount } of parts) {
      rows += rowCount
      progress?.show(`Exporting: ${count(rows)} rows`)
      yield toTerminal ? text.split('\n').map(printable).join('\n') : text
    }
  }

  if (!output) return pipeline(texts(), process.stdout, { end: false })
  await writeWhole(output, texts()).finally(progress?.clear)
  print(command, { file: output, rows }, () => `Wrote ${count(rows)} rows to ${output}.`)
}

export function register(program: Command): void {
  const exports = program.command('export').description('save reviews or logs as CSV or NDJSON')

  withFileOptions(withReviewFilter(exports.command('reviews')))
    .description('every review that matches, newest first')
    .action(async (options: ReviewFilterOptions & FileOptions, command: Command) => {
      const query = { ...reviewFilterOf(options), format: formatOf(options, command) }
      await save(connect(command).ops.exports.reviews(query), options.output, command)
    })

  withFileOptions(withLogFilter(exports.command('logs')))
    .description('every log entry that matches, newest first')
    .action(async (options: LogFilterOptions & FileOptions, command: Command) => {
      const query = { ...logFilterOf(options), format: formatOf(options, command) }
      await save(connect(command).ops.exports.logs(query), options.output, command)
    })
}
