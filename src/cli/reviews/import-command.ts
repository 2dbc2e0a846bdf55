import { type Command, InvalidArgumentError, Option } from 'commander'
import { uuid } from '../../../supabase/functions/_shared/contract/fields.ts'
import { connect } from '../environment/connect.ts'
import { parseCount } from '../terminal/options.ts'
import { print } from '../terminal/output.ts'
import type { ReadOptions } from './import/read-options.ts'
import { storedReviews } from './import/renumbered.ts'
import { describeImport } from './view.ts'

interface ImportOptions extends ReadOptions {
  account: string
  dryRun?: boolean
}

function parseAccount(text: string): string {
  if (!uuid.safeParse(text).success) throw new InvalidArgumentError("It must be the account's UUID.")
  return text
}

async function importFile(file: string, options: ImportOptions, command: Command): Promise<void> {
  const ops = options.dryRun ? undefined : connect(command).ops
  // One clear error for a wrong account, and not one for each row.
  const account = await ops?.accounts.get(options.account)

  const { importReviews } = await import('./import/import-reviews.ts')
  const server = ops &&
    account && { ingest: ops.reviews.ingest, storedIn: (shop: string) => storedReviews(ops, account, shop) }
  const result = await importReviews(file, options, server)
  print(command, result, describeImport)
  if (result.rejected.length === result.rows) process.exitCode = 1
}

export function register(reviews: Command): void {
  reviews
    .command('import')
    .description('import reviews from CSV, TSV, JSON, NDJSON, XML or xlsx; safe to repeat')
    .argument('<file>', 'the file, or - for standard input')
    .requiredOption('--account <id>', 'the account that the reviews belong to', parseAccount)
    .option('--shop <external-id>', "the platform's id of the shop, for rows that name none")
    .option(
      '--map <field=column>',
      'the column of id, shop, shopName, rating, title, text, author, date, time, reply, replyDate, business, source, booking, fetchedAt, editedAt or reviewCount, by name or position; repeat it for each, or to join texts',
      (pair: string, pairs: string[] = []) => [...pairs, pair],
    )
    .addOption(new Option('--date-order <order>', 'how to read 01/02/03').choices(['dmy', 'mdy', 'ymd']))
    .option('--timezone <zone>', 'for dates that name none, such as Asia/Seoul (default: UTC)')
    .option('--rating-scale <best>', 'the best rating, such as 10 (default: 5)', parseCount)
    .option('--encoding <name>', 'such as cp949, shift_jis, gbk or windows-1252')
    .option('--sheet <name>', 'the sheet of a workbook')
    .option('--date <date>', 'for rows that have none')
    .option('--fetched-at <time>', 'when the reviews were scraped (default: when the file was saved)')
    .option('--dry-run', 'show how the file is read, and send nothing')
    .action(importFile)
}
