/** Each operation as often as it is listed: a fifth are logins. */
export const OPERATIONS = [
  ...Array<string>(9).fill('GET_REVIEWS'),
  ...Array<string>(4).fill('CHECK_LOGIN'),
  ...[
    'VALIDATE_SESSION',
    'VALIDATE_SESSION',
    'ADD_REPLY',
    'ADD_REPLY',
    'GET_STORES',
    'UPDATE_REPLY',
    'DELETE_REPLY',
  ],
]

export const USER_AGENTS = [
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/141.0.0.0 Safari/537.36',
  'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.6 Safari/605.1.15',
  'Mozilla/5.0 (X11; Linux x86_64; rv:143.0) Gecko/20100101 Firefox/143.0',
]

/** Numbers from 0 up to 1, the same for the same seed (mulberry32). */
export function seededRandom(seed: number): () => number {
  let state = seed
  return () => {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
}
