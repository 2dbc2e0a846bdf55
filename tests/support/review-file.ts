import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { openReviewFile } from '../../src/cli/reviews/import/review-file.ts'

const folder = mkdtempSync(join(tmpdir(), 'reviewops-test-'))
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
let files = 0

/** A path in a folder that goes when the test file ends, with `content` in it if that is given. */
export function scratchFile(content, extension = '') {
  const path = join(folder, `file-${++files}${extension}`)
  if (content !== undefined) writeFileSync(path, content)
  return path
}

/** Reads `content` as an import would. Problems are given as "LINE: message". */
export async function readReviews(content, options = { shop: 'shop-1' }) {
  const file = await openReviewFile(scratchFile(content), options)
  const rows = await Array.fromAsync(file.rows())
  return {
    ...file,
    reviews: rows.filter((row) => row.review).map((row) => row.review),
    lines: rows.filter((row) => row.review).map((row) => row.line),
    problems: rows.filter((row) => row.problem).map((row) => `${row.line}: ${row.problem}`),
  }
}
