import { type Command, Option } from 'commander'
import type { Review } from '../../client/reviews.ts'
import { connect } from '../environment/connect.ts'
import { parseCount, type ScopeOptions, scopeOf, withScope } from '../terminal/options.ts'
import { print } from '../terminal/output.ts'
import { type ReviewFilterOptions, reviewFilterOf, withReviewFilter } from './filter-options.ts'
import * as reviewsImport from './import-command.ts'
import { describeHistory, describeReviews, describeShops, describeTrend } from './view.ts'

interface PageOptions {
  limit: number
  cursor?: string
}

interface ShopOptions extends ScopeOptions, PageOptions {
  period?: 'day' | 'week' | 'month' | 'year'
  timezone?: string
}

function withPaging(command: Command): Command {
  return command
    .option('--limit <count>', 'lines on a page, up to 1000', parseCount, 50)
    .option('--cursor <cursor>', 'go on from an earlier page')
}

function describeReplyState({ replyState }: Review): string {
  return `The reply state is now ${replyState}.`
}

export function register(program: Command): void {
  const reviews = program.command('reviews').description('import, find and answer reviews')
  reviewsImport.register(reviews)

  withPaging(withReviewFilter(reviews.command('list')))
    .description('list and search reviews, newest first')
    .action(async (options: ReviewFilterOptions & PageOptions, command: Command) => {
      const query = { ...reviewFilterOf(options), limit: options.limit, cursor: options.cursor }
      print(command, await connect(command).ops.reviews.list(query), describeReviews)
    })

  withPaging(withScope(reviews.command('shops')))
    .description("each shop's missing reviews, rating and replies; with an id, its trend")
    .argument('[id]')
    .addOption(
      new Option('--period <period>', 'of the trend (default: month)').choices([
        'day',
        'week',
        'month',
        'year',
      ]),
    )
    .option('--timezone <zone>', 'in which periods start (default: UTC)')
    .action(async (id: string | undefined, options: ShopOptions, command: Command) => {
      const { shops } = connect(command).ops
      const { from, to, period, timezone, limit, cursor } = options
      if (id) print(command, await shops.get(id, { from, to, period, timeZone: timezone }), describeTrend)
      else print(command, await shops.list({ ...scopeOf(options), limit, cursor }), describeShops)
    })

  reviews
    .command('history')
    .description('what has been overwritten in a review and its reply')
    .argument('<review-id>')
    .action(async (id: string, _options: object, command: Command) => {
      print(command, await connect(command).ops.reviews.history(id), describeHistory)
    })

  reviews
    .command('reply')
    .description(
      'write or edit a reply, for a worker to post; in a conflict, it replaces the one on the platform',
    )
    .argument('<review-id>')
    .argument('<text>')
    .action(async (id: string, content: string, _options: object, command: Command) => {
      print(command, await connect(command).ops.replies.write(id, { content }), describeReplyState)
    })

  reviews
    .command('withdraw')
    .description('cancel a reply, or have a worker delete it from the platform')
    .argument('<review-id>')
    .option('--force', 'also delete a reply that the owner has since written on the platform')
    .action(async (id: string, { force }: { force?: true }, command: Command) => {
      print(command, await connect(command).ops.replies.withdraw(id, { force }), describeReplyState)
    })
}
