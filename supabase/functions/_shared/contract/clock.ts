/**
 * A sender with a wrong clock must date its entries again before they are first stored: afterwards, another
 * `createdAt` would make them other entries. So it sends its clock in this header, as Unix milliseconds, and a batch
 * from a clock that is off by more than the tolerance is refused whole. Any other value refuses nothing.
 * Either way, the reply gains `serverTime`.
 */
export const CLOCK_HEADER = 'x-reviewops-clock'
export const CLOCK_TOLERANCE_MS = 10_000
export const WRONG_CLOCK = 'WRONG_CLOCK'
