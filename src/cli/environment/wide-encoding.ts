const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
]

/** UTF-16 or UTF-32, where the start of a file shows one. */
export function wideEncoding(start: Buffer): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([hex]) => start.toString('hex').startsWith(hex))
  if (marked) return marked[1]
  // With no mark, UTF-16 shows in the zero byte beside each digit and delimiter.
  const zeros = (parity: number): number => start.filter((byte, at) => byte === 0 && at % 2 === parity).length
  if (zeros(1) > start.length / 10 && zeros(1) > zeros(0) * 4) return 'utf-16le'
  if (zeros(0) > start.length / 10 && zeros(0) > zeros(1) * 4) return 'utf-16be'
  return undefined
}
