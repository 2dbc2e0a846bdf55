import { ApiError } from '../contract/api-error.ts'

export const MAX_BODY_BYTES = 5 * 1024 * 1024

/** Gzip inflates at most about 1,000 times, so one slice of this size takes little memory and time. */
const INFLATE_SLICE_BYTES = 2 * 1024

/** A body up to this size is read in one call, since a stream would cost more than its parsing. */
const WHOLE_READ_BYTES = 32 * 1024

const CHUNK_BYTES = 128 * 1024

/** Room is made for a body's stated length only once this much has come. */
const BELIEVED_AFTER_BYTES = 64 * 1024

function tooLarge(maxBytes: number): ApiError {
  const message = `The body is over ${maxBytes.toLocaleString('en-US')} bytes once unzipped. Send less at once.`
  return new ApiError('PAYLOAD_TOO_LARGE', message)
}

export interface Reading {
  /** Told the size so far. Reading waits for it. */
  onSize?(bytes: number): Promise<void>
  /** Gives at least this many bytes to read into. */
  allocate?(size: number): Uint8Array<ArrayBuffer>
}

function byteReaderOf(stream: ReadableStream<Uint8Array>): ReadableStreamBYOBReader | undefined {
  try {
    return stream.getReader({ mode: 'byob' })
  } catch {
    return undefined
  }
}

/**
 * Each chunk lasts until the next is asked for, since a stream of bytes is read into one buffer.
 * The stream is never cancelled: that resets a request's connection, and the 413 would be lost.
 */
async function* chunksOf(stream: ReadableStream<Uint8Array>): AsyncIterable<Uint8Array> {
  const reader = byteReaderOf(stream)
  if (!reader) return yield* stream.values({ preventCancel: true })
  try {
    for (let buffer = new ArrayBuffer(CHUNK_BYTES); ; ) {
      const { done, value } = await reader.read(new Uint8Array(buffer))
      if (done) return
      yield value
      buffer = value.buffer
    }
  } finally {
    reader.releaseLock()
  }
}

async function collect(
  stream: ReadableStream<Uint8Array>,
  maxBytes: number,
  { onSize, allocate = (size) => new Uint8Array(size) }: Reading,
  statedBytes = 0,
): Promise<Uint8Array<ArrayBuffer>> {
  let bytes = new Uint8Array()
  let size = 0
  for await (const chunk of chunksOf(stream)) {
    const end = size + chunk.length
    if (end > maxBytes) throw tooLarge(maxBytes)
    await onSize?.(end)
    if (end > bytes.length) {
      const isBelieved = statedBytes >= end && (end > BELIEVED_AFTER_BYTES || statedBytes < 4 * end)
      const larger = allocate(isBelieved ? statedBytes : Math.min(maxBytes, Math.max(end, 3 * size)))
      larger.set(bytes.subarray(0, size))
      bytes = larger
    }
    bytes.set(chunk, size)
    size = end
  }
  return bytes.subarray(0, size)
}

async function inflate(
  zipped: Uint8Array<ArrayBuffer>,
  maxBytes: number,
  reading: Reading,
): Promise<Uint8Array> {
  let offset = 0
  const slices = new ReadableStream<BufferSource>({
    pull(controller): void {
      controller.enqueue(zipped.subarray(offset, offset + INFLATE_SLICE_BYTES))
      offset += INFLATE_SLICE_BYTES
      if (offset >= zipped.length) controller.close()
    },
  })
  try {
    return await collect(slices.pipeThrough(new DecompressionStream('gzip')), maxBytes, reading)
  } catch (error) {
    throw error instanceof ApiError
      ? error
      : new ApiError('INVALID_BODY', 'The gzip data is damaged or cut short.')
  }
}

async function receive(
  request: Request,
  maxBytes: number,
  reading: Reading,
): Promise<Uint8Array<ArrayBuffer>> {
  const length = Number(request.headers.get('content-length'))
  if (length > maxBytes) throw tooLarge(maxBytes)
  // HTTP holds a body to its stated length, unless it is sent in chunks or a proxy has unzipped it.
  const isSmall = length > 0 && length <= WHOLE_READ_BYTES
  if (isSmall && !request.headers.has('transfer-encoding') && !request.headers.has('content-encoding')) {
    const bytes = new Uint8Array(await request.arrayBuffer())
    if (bytes.length > maxBytes) throw tooLarge(maxBytes)
    await reading.onSize?.(bytes.length)
    return bytes
  }
  return request.body ? collect(request.body, maxBytes, reading, length) : new Uint8Array()
}

/** The request's bytes, unzipped. Stops reading, with a 413, as soon as there are more than `maxBytes`. */
export async function readBody(
  request: Request,
  maxBytes: number = MAX_BODY_BYTES,
  reading: Reading = {},
): Promise<Uint8Array> {
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity'
  if (encoding !== 'identity' && encoding !== 'gzip') {
    throw new ApiError('UNSUPPORTED_ENCODING', `Content-Encoding "${encoding}" is not supported. Use gzip.`)
  }
  const bytes = await receive(request, maxBytes, reading)
  // The bytes decide, not the header: a proxy may unzip the body or drop the header.
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? inflate(bytes, maxBytes, reading) : bytes
}

export function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  return 'utf-8'
}

/** UTF-8, or UTF-16 with a byte-order mark, as PowerShell writes it. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes)
}

export async function readText(request: Request, maxBytes?: number): Promise<string> {
  return decodeText(await readBody(request, maxBytes))
}
