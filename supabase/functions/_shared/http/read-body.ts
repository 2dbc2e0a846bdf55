import { Buffer } from 'node:buffer'
import { ApiError } from '../contract/api-error.ts'

export const MAX_BODY_BYTES = 5 * 1024 * 1024

/** Gzip inflates at most about 1,000 times, so one slice of this size takes little memory and time. */
const INFLATE_SLICE_BYTES = 2 * 1024

/** A body up to this size is read in one call, since a stream would cost more than its parsing. */
const WHOLE_READ_BYTES = 32 * 1024

function tooLarge(maxBytes: number): ApiError {
  const message = `The body is over ${maxBytes.toLocaleString('en-US')} bytes once unzipped. Send less at once.`
  return new ApiError('PAYLOAD_TOO_LARGE', message)
}

/** Told the size so far. Reading waits for it. */
type OnSize = (bytes: number) => Promise<void>

async function collect(
  stream: ReadableStream<Uint8Array>,
  maxBytes: number,
  onSize?: OnSize,
): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = []
  let size = 0
  // Cancelling a request's body resets its connection, and the 413 would be lost.
  for await (const chunk of stream.values({ preventCancel: true })) {
    size += chunk.length
    if (size > maxBytes) throw tooLarge(maxBytes)
    chunks.push(chunk)
    await onSize?.(size)
  }
  return Buffer.concat(chunks, size)
}

async function inflate(
  zipped: Uint8Array<ArrayBuffer>,
  maxBytes: number,
  onSize?: OnSize,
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
    return await collect(slices.pipeThrough(new DecompressionStream('gzip')), maxBytes, onSize)
  } catch (error) {
    throw error instanceof ApiError
      ? error
      : new ApiError('INVALID_BODY', 'The gzip data is damaged or cut short.')
  }
}

async function receive(
  request: Request,
  maxBytes: number,
  onSize?: OnSize,
): Promise<Uint8Array<ArrayBuffer>> {
  const length = Number(request.headers.get('content-length'))
  if (length > maxBytes) throw tooLarge(maxBytes)
  // HTTP holds a body to its stated length, unless it is sent in chunks or a proxy has unzipped it.
  const isSmall = length > 0 && length <= WHOLE_READ_BYTES
  if (isSmall && !request.headers.has('transfer-encoding') && !request.headers.has('content-encoding')) {
    const bytes = new Uint8Array(await request.arrayBuffer())
    if (bytes.length > maxBytes) throw tooLarge(maxBytes)
    await onSize?.(bytes.length)
    return bytes
  }
  return request.body ? collect(request.body, maxBytes, onSize) : new Uint8Array()
}

/** The request's bytes, unzipped. Stops reading, with a 413, as soon as there are more than `maxBytes`. */
export async function readBody(
  request: Request,
  maxBytes: number = MAX_BODY_BYTES,
  onSize?: OnSize,
): Promise<Uint8Array> {
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity'
  if (encoding !== 'identity' && encoding !== 'gzip') {
    throw new ApiError('UNSUPPORTED_ENCODING', `Content-Encoding "${encoding}" is not supported. Use gzip.`)
  }
  const bytes = await receive(request, maxBytes, onSize)
  // The bytes decide, not the header: a proxy may unzip the body or drop the header.
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? inflate(bytes, maxBytes, onSize) : bytes
}

function encodingOf(bytes: Uint8Array): string {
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
