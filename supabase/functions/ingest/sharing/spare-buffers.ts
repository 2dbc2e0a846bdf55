/** Enough for a request of some twenty entries, of which many are in flight. */
const SMALL_BYTES = 16 * 1024
const MAX_SMALL_SPARES = 64

/** Sizes between the two are seldom alike, and are not kept. */
const LARGE_BYTES = 256 * 1024

/** The body and the encoded entries of three full batches from the logger. */
const MAX_KEPT_BYTES = 18 * 1024 * 1024

/** Oldest first. Megabytes of new buffers set off a full garbage collection, which costs half as much as the batch. */
const spares: ArrayBuffer[] = []
const smallSpares: ArrayBuffer[] = []

/** At least `size` bytes, which may still hold another request's: read only what was written. */
export function borrowBuffer(size: number): ArrayBuffer {
  if (size <= SMALL_BYTES) return smallSpares.pop() ?? new ArrayBuffer(SMALL_BYTES)
  if (size < LARGE_BYTES) return new ArrayBuffer(size)
  const at = spares.findLastIndex(({ byteLength }) => byteLength >= size && byteLength <= 2 * size)
  // A little over, so that the next batch, which is about as large, fits.
  return at === -1 ? new ArrayBuffer(size + (size >> 4)) : (spares.splice(at, 1)[0] as ArrayBuffer)
}

/** Nothing may read or write the buffer afterwards. */
export function returnBuffer(buffer: ArrayBuffer): void {
  if (buffer.byteLength === SMALL_BYTES && smallSpares.length < MAX_SMALL_SPARES) smallSpares.push(buffer)
  if (buffer.byteLength < LARGE_BYTES) return
  spares.push(buffer)
  while (spares.reduce((sum, { byteLength }) => sum + byteLength, 0) > MAX_KEPT_BYTES) spares.shift()
}
