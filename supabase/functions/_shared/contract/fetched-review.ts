import { z } from 'zod'
import { externalId, timeOrDay, uuid } from './fields.ts'

const RATING_RULE = 'must be a number from 0 to 5'

const text = z.string('must be text').nullish()

export const rating = z.number(RATING_RULE).min(0, RATING_RULE).max(5, RATING_RULE)

/**
 * A review as a scraper fetched it. A field that is left out keeps its stored value, and null clears it.
 * Fields that are not listed are ignored.
 */
export const fetchedReview = z.object(
  {
    accountId: uuid.describe('The account that fetched it. It decides the organization and the platform.'),
    externalShopId: externalId.describe("The platform's id of the shop. An unknown shop is created."),
    externalReviewId: externalId,
    createdAt: timeOrDay.describe('When the review was written.'),
    fetchedAt: timeOrDay.nullish().describe('Now by default. An older fetch never overwrites a newer one.'),
    rating: rating.nullish(),
    title: text,
    content: text,
    authorName: text,
    ownerReply: text.describe('The reply that the platform shows.'),
    ownerRepliedAt: timeOrDay.nullish(),
    shopName: text,
    externalBusinessId: z
      .union(
        [z.literal('').transform(() => null), externalId],
        'must be text or a whole number, of up to 255 characters',
      )
      .nullish(),
    source: text.describe('PICKUP makes the review TYPE_C.'),
    bookingDetail: z
      .unknown()
      .optional()
      .describe(
        'Any detail of a booking, or true, makes the review TYPE_A. Only that there is one is stored.',
      ),
    hasBookingDetail: z
      .boolean('must be true or false')
      .nullish()
      .describe('The same, as lists and exports give it.'),
  },
  'must be an object',
)

export type ReviewInput = z.input<typeof fetchedReview>
export type FetchedReview = z.output<typeof fetchedReview>
