/** Below this size a new buffer dies young, and costs little. */
const MIN_BYTES = 256 * 1024

/** The body and the encoded entries of three full batches from the logger. */
const MAX_KEPT_BYTES = 20 * 1024 * 1024

/** Oldest first. Megabytes of new buffers set off a full garbage collection, which costs half as much as the batch. */
const spares: ArrayBuffer[] = []

/** At least `size` bytes, which may still hold another request's: read only what was written. */
export function borrowBuffer(size: number): ArrayBuffer {
  if (size < MIN_BYTES) return new ArrayBuffer(size)
  const at = spares.findLastIndex(({ byteLength }) => byteLength >= size && byteLength <= 2 * size)
  // A little over, so that the next batch, which is about as large, fits.
  return at === -1 ? new ArrayBuffer(size + (size >> 4)) : (spares.splice(at, 1)[0] as ArrayBuffer)
}

/** Nothing may read or write the buffer afterwards. */
export function returnBuffer(buffer: ArrayBuffer): void {
  if (buffer.byteLength < MIN_BYTES) return
  spares.push(buffer)
  while (spares.reduce((sum, { byteLength }) => sum + byteLength, 0) > MAX_KEPT_BYTES) spares.shift()
}
