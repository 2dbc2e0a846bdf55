import { z } from 'zod'
import { externalId, timeOrDay, uuid } from './fields.ts'

const RATING_RULE = 'must be a number from 0 to 5'
const COUNT_RULE = 'must be a whole number from 0 to 2,000,000,000'

const text = z.string('must be text').nullish()
const flag = z.boolean('must be true or false').nullish()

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
    formerly: z
      .object({ externalReviewId: externalId, externalShopId: externalId.optional() }, 'must be an object')
      .nullish()
      .describe('The ids that it may already be stored under, if yours have changed.'),
    createdAt: timeOrDay.describe('When the review was written.'),
    createdAtApproximate: flag.describe('A guess, as from "a month ago". It never replaces an exact date.'),
    editedAt: timeOrDay.nullish().describe('When its author last changed it, if the platform says.'),
    fetchedAt: timeOrDay.nullish().describe('Now by default. An older fetch never overwrites a newer one.'),
    rating: rating.nullish(),
    title: text,
    content: text,
    authorName: text,
    ownerReply: text.describe('The reply that the platform shows.'),
    ownerRepliedAt: timeOrDay.nullish(),
    ownerRepliedAtApproximate: flag.describe('A guess, which is used only for a reply that has no date.'),
    shopName: text,
    platformReviewCount: z
      .int(COUNT_RULE)
      .min(0, COUNT_RULE)
      .max(2_000_000_000, COUNT_RULE)
      .nullish()
      .describe('The total that the platform shows for the shop.'),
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
    hasBookingDetail: flag.describe('The same, as lists and exports give it.'),
  },
  'must be an object',
)

export type ReviewInput = z.input<typeof fetchedReview>
export type FetchedReview = z.output<typeof fetchedReview>
