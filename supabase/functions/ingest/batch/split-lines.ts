import { decodeText, encodingOf } from '../../_shared/http/read-body.ts'

/** Text up to this size dies young. One string of megabytes stays until a full garbage collection. */
const PIECE_BYTES = 48 * 1024
const NEWLINE = 0x0a

function* piecesOf(body: Uint8Array | string): Iterable<string> {
  if (typeof body === 'string') return yield body
  if (body.length <= PIECE_BYTES || encodingOf(body) !== 'utf-8') return yield decodeText(body)
  const decoder = new TextDecoder()
  for (let start = 0, end = 0; start < body.length; start = end) {
    end = body.indexOf(NEWLINE, start + PIECE_BYTES) + 1 || body.length
    yield decoder.decode(body.subarray(start, end))
  }
}

/** Each line that is not blank, decoded as it is asked for. */
export function* splitLines(body: Uint8Array | string): Iterable<string> {
  for (const piece of piecesOf(body)) {
    const visible = /\S/g
    while (visible.test(piece)) {
      const start = visible.lastIndex - 1
      visible.lastIndex = piece.indexOf('\n', start) + 1 || piece.length + 1
      yield piece.slice(start, visible.lastIndex - 1)
    }
  }
}
