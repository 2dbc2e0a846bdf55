/** What each type means. TYPE_B is all the rest: a walk-in with a receipt, but also any review of an app. */
export const REVIEW_TYPE_LABELS = {
  TYPE_A: 'Booking',
  TYPE_B: 'Receipt or other',
  TYPE_C: 'Delivery or pickup',
} as const
