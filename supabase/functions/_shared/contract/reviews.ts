import { z } from 'zod'
import { rating } from './fetched-review.ts'
import { plainText, rangeEnd, timestamp, uuid } from './fields.ts'
import { pageOf, pageQuery } from './paging.ts'
import { REVIEW_TYPE_LABELS } from './review-types.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

export function oneOf<const Values extends [string, ...string[]]>(
  ...values: Values
): z.ZodEnum<z.util.ToEnum<Values[number]>> {
  return z.enum(values, `must be one of ${values.join(', ')}`)
}

const ratingInQuery = z.coerce.number<number>('must be a number from 0 to 5').pipe(rating).optional()
const range = { from: rangeEnd.optional(), to: rangeEnd.optional() }

/** In a query, where everything is text. */
export const trueOrFalse = z.union([z.boolean(), z.stringbool()], 'must be true or false')

export const reviewType = oneOf('TYPE_A', 'TYPE_B', 'TYPE_C').describe(
  Object.entries(REVIEW_TYPE_LABELS)
    .map(([type, label]) => `${type}: ${label}.`)
    .join(' '),
)
const replyState = oneOf('NONE', 'PENDING', 'POSTING', 'POSTED', 'WITHDRAWING', 'FAILED', 'CONFLICT')

export const reviewFilter = z.object({
  organizationId: uuid.optional(),
  platform: plainText(63).optional(),
  accountId: uuid.optional(),
  shopId: uuid.optional(),
  rating: ratingInQuery,
  minRating: ratingInQuery,
  maxRating: ratingInQuery,
  reviewType: reviewType.optional(),
  replyState: replyState.optional(),
  editedSinceReply: trueOrFalse.optional(),
  q: plainText(200).optional().describe('Words or "phrases" that must all be in the title, text or author.'),
  ...range,
})

const reviewsQuery = reviewFilter.extend(pageQuery)

export type ReviewsQuery = z.output<typeof reviewsQuery>

const shopsQuery = z.object({
  organizationId: uuid.optional(),
  platform: plainText(63).optional(),
  ...range,
  ...pageQuery,
})

const shopQuery = z.object({
  period: oneOf('day', 'week', 'month', 'year').default('month'),
  // Postgres would read an offset such as +09:00 with the opposite sign.
  timeZone: z
    .string()
    .regex(/^(UTC|[A-Za-z]+(\/[\w+-]+){1,2})$/, 'must be a zone such as Asia/Seoul')
    .default('UTC'),
  ...range,
})

const replyRequest = model('ReplyRequest', () =>
  z.object({
    content: z.string().nullable().describe('Null once withdrawn.'),
    accountId: uuid,
    authorId: uuid.nullable(),
    updatedAt: timestamp,
    dueAt: timestamp.nullable().describe('When a worker may next claim it.'),
    attempts: z.int(),
    possiblyPosted: z.boolean(),
    waitingForSession: z.boolean(),
    errorMessage: z.string().nullable(),
  }),
)

export const review = model('Review', () =>
  z.object({
    id: uuid,
    organizationId: uuid,
    accountId: uuid.nullable(),
    shopId: uuid,
    shopName: z.string().nullable(),
    platform: z.string(),
    externalShopId: z.string(),
    externalReviewId: z.string(),
    externalBusinessId: z.string().nullable(),
    createdAt: timestamp,
    rating: rating.nullable(),
    authorName: z.string().nullable(),
    title: z.string().nullable(),
    content: z.string().nullable(),
    ownerReply: z.string().nullable().describe('The reply that the platform shows.'),
    ownerRepliedAt: timestamp.nullable(),
    source: z.string().nullable(),
    hasBookingDetail: z.boolean(),
    reviewType,
    replyState,
    replyAttempted: z.boolean(),
    replySuccess: z.boolean().nullable(),
    replyErrorType: z.string().nullable(),
    fetchedAt: timestamp,
    updatedAt: timestamp,
    reply: replyRequest().nullable().describe('What a member last asked for, if anyone has.'),
    createdAtApproximate: z.boolean(),
    editedAt: timestamp.nullable().describe('When its author last changed it, or that change was fetched.'),
    editedSinceReply: z.boolean().describe('Until the reply is written again.'),
    replyConflict: z.enum(['OWNER_REPLIED', 'REVIEW_CHANGED']).nullable().describe('Why it is in CONFLICT.'),
    replyMaxLength: z.int().nullable().describe("The platform's limit, in characters."),
  }),
)

export const reviewChange = model('ReviewChange', () =>
  z.object({
    replacedAt: timestamp,
    field: z.string().describe('A field of the review, or "reply" for what a member had asked for.'),
    previous: z.string().describe('The value that it had until then.'),
  }),
)

export const shopFigures = model('ShopFigures', () =>
  z.object({
    reviewCount: z.int(),
    averageRating: z.number().nullable(),
    repliedCount: z.int(),
    replyRate: z.number().nullable(),
    medianReplySeconds: z.int().nullable(),
  }),
)

export const shop = model('Shop', () =>
  z.object({
    id: uuid,
    organizationId: uuid,
    platform: z.string(),
    externalId: z.string(),
    name: z.string().nullable(),
    createdAt: timestamp,
    ...shopFigures().shape,
    platformReviewCount: z
      .int()
      .nullable()
      .describe('The total that the platform shows, if scrapers send it.'),
    platformCountedAt: timestamp.nullable(),
    missingCount: z.int().nullable().describe('How many fewer are stored, whatever the range.'),
  }),
)

export const shopDetails = model('ShopDetails', () =>
  shop().extend({
    trend: z
      .array(shopFigures().extend({ startsOn: z.iso.date() }))
      .describe('The periods that have reviews, oldest first.'),
  }),
)

export const reviewRoutes = {
  'GET api/reviews': {
    summary: 'List and search reviews, newest first.',
    callers: USER_OR_SECRET_KEY,
    query: reviewsQuery,
    reply: pageOf(review),
  },
  'GET api/reviews/:id': {
    summary: 'One review.',
    callers: USER_OR_SECRET_KEY,
    reply: review,
  },
  'GET api/reviews/:id/history': {
    summary: 'The last 1,000 values of a review and its reply that were overwritten, newest first.',
    callers: USER_OR_SECRET_KEY,
    reply: () => z.object({ items: z.array(reviewChange()) }),
  },
  'GET api/shops': {
    summary: 'List shops with their figures.',
    callers: USER_OR_SECRET_KEY,
    query: shopsQuery,
    reply: pageOf(shop),
  },
  'GET api/shops/:id': {
    summary: "A shop's rating trend.",
    callers: USER_OR_SECRET_KEY,
    query: shopQuery,
    pathLast: true,
    reply: shopDetails,
  },
} satisfies Routes
