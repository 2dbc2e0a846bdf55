import type { ReviewInput } from '../../../../supabase/functions/_shared/contract/fetched-review.ts'
import { deriveId } from './values/id.ts'

export type IdMaker = (
  review: Omit<ReviewInput, 'accountId' | 'externalReviewId'>,
  roughDate?: string,
) => string

/** Names that platforms give to everyone who gave none. */
const NOBODY =
  /^(anonymous|anonym|anonyme|a google user|google user|(amazon|kindle) customer|guest|customer|익명|匿名|匿名用户)$/i
/** Different people write the same few words, but not the same paragraph. */
const STOCK_PHRASE_LENGTH = 40

/** A Mac, or a copy from a page, changes the bytes of a text and not what it says. */
const plain = (text?: string | null): string | undefined => text?.normalize().replaceAll('\u00a0', ' ')

/** Numbers the second and later uses of an id within a shop. */
export function createNumbering(): (id: string, shop: unknown) => string {
  const seen = new Map<string, number>()
  return (id, shop) => {
    const key = `${id} ${shop}`
    const number = (seen.get(key) ?? 0) + 1
    seen.set(key, number)
    return number === 1 ? id : `${id}-${number}`
  }
}

/**
 * Makes ids for the reviews of one file that have none, the same at each import. Rows that are alike are one
 * review that was scraped twice, unless they could as well be from two people. `roughDate` is a date such as
 * "a month ago": it moves with each scrape, so it stays out of the id.
 */
export function createIdMaker(): IdMaker {
  const number = createNumbering()
  const numbered = new Map<string, string>()
  return ({ createdAt, authorName, rating, content, externalShopId }, roughDate) => {
    const id = deriveId([roughDate ? null : new Date(createdAt), plain(authorName), rating, plain(content)])
    const couldBeAnyone =
      (!authorName || NOBODY.test(authorName)) && (content?.length ?? 0) <= STOCK_PHRASE_LENGTH
    if (couldBeAnyone && (roughDate || createdAt.includes('T00:00:00'))) return number(id, externalShopId)
    if (!roughDate) return id

    // A regular may write the same words after each visit.
    const visit = `${id} ${externalShopId} ${roughDate}`
    const visitId = numbered.get(visit) ?? number(id, externalShopId)
    numbered.set(visit, visitId)
    return visitId
  }
}
