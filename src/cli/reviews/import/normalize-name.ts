/** Without its unit, as in "Rating (1-5)". "Review #" is a number, and not the review. */
export function bareName(name: string): string {
  return name
    .normalize('NFKC')
    .replace(/(?<=\S)\s*[([][^)\]]*[)\]]\s*$/, '')
    .replace(/#$/, ' no')
}

/** "Review ID", "review_id", "review.id" and "reviewId" are one name; so are "Rating" and "Rating (1-5)". */
export function normalizeName(name: string): string {
  return bareName(name)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
}
