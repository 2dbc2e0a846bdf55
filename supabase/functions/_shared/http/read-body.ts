import { Buffer } from 'node:buffer'
import { ApiError } from '../contract/api-error.ts'

export const MAX_BODY_BYTES = 5 * 1024 * 1024

/** Gzip inflates at most about 1,000 times, so one slice of this size cannot exhaust memory. */
const INFLATE_SLICE_BYTES = 8 * 1024

function tooLarge(maxBytes: number): ApiError {
  const message = `The body is over ${maxBytes.toLocaleString('en-US')} bytes once unzipped. Send less at once.`
  return new ApiError('PAYLOAD_TOO_LARGE', message)
}

async function collect(stream: ReadableStream<Uint8Array>, maxBytes: number): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = []
  let size = 0
  // Cancelling a request's body resets its connection, and the 413 would be lost.
  for await (const chunk of stream.values({ preventCancel: true })) {
    size += chunk.length
    if (size > maxBytes) throw tooLarge(maxBytes)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks, size)
}

async function inflate(zipped: Uint8Array<ArrayBuffer>, maxBytes: number): Promise<Uint8Array> {
  let offset = 0
  const slices = new ReadableStream<BufferSource>({
    pull(controller): void {
      controller.enqueue(zipped.subarray(offset, offset + INFLATE_SLICE_BYTES))
      offset += INFLATE_SLICE_BYTES
      if (offset >= zipped.length) controller.close()
    },
  })
  try {
    return await collect(slices.pipeThrough(new DecompressionStream('gzip')), maxBytes)
  } catch (error) {
    throw error instanceof ApiError
      ? error
      : new ApiError('INVALID_BODY', 'The gzip data is damaged or cut short.')
  }
}

/** The request's bytes, unzipped. Stops reading, with a 413, as soon as there are more than `maxBytes`. */
export async function readBody(request: Request, maxBytes: number = MAX_BODY_BYTES): Promise<Uint8Array> {
  const encoding = request.headers.get('content-encoding')?.toLowerCase() ?? 'identity'
  if (encoding !== 'identity' && encoding !== 'gzip') {
    throw new ApiError('UNSUPPORTED_ENCODING', `Content-Encoding "${encoding}" is not supported. Use gzip.`)
  }
  if (Number(request.headers.get('content-length')) > maxBytes) throw tooLarge(maxBytes)
  if (!request.body) return new Uint8Array()
  const bytes = await collect(request.body, maxBytes)
  // The bytes decide, not the header: a proxy may unzip the body or drop the header.
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? inflate(bytes, maxBytes) : bytes
}

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  return 'utf-8'
}

/** The request's text: UTF-8, or UTF-16 with a byte-order mark, as PowerShell writes it. */
export async function readText(request: Request, maxBytes?: number): Promise<string> {
  const bytes = await readBody(request, maxBytes)
  return new TextDecoder(encodingOf(bytes)).decode(bytes)
}
