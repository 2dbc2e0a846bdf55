import { z } from 'zod'
import { plainText, timestamp } from './fields.ts'
import { pageOf } from './paging.ts'
import { model, type Routes, USER_OR_SECRET_KEY } from './route.ts'

export const imageType = z.enum(
  ['image/png', 'image/jpeg', 'image/webp'],
  'must be image/png, image/jpeg or image/webp',
)

export type ImageType = z.output<typeof imageType>

export const signedUpload = model('SignedUpload', () =>
  z.object({
    bucket: z.enum(['screenshots', 'review-photos']),
    path: z.string(),
    url: z.url().describe('PUT the bytes here, with their content type and no key, within two hours.'),
  }),
)

const signedDownload = model('SignedDownload', () =>
  z.object({ path: z.string(), url: z.url().describe('Good for ten minutes.') }),
)

export const photo = model('Photo', () =>
  signedDownload().extend({ contentType: z.string(), bytes: z.int(), createdAt: timestamp }),
)

export const fileRoutes = {
  'GET api/screenshots': {
    summary: 'Sign the download of a screenshot, for ten minutes.',
    callers: USER_OR_SECRET_KEY,
    query: z.object({ path: plainText(200).describe("A log entry's screenshotPath.") }),
    reply: signedDownload,
  },
  'POST api/reviews/:id/photos': {
    summary: "Sign the upload of a review's photo.",
    callers: USER_OR_SECRET_KEY,
    body: z.object({ contentType: imageType }),
    reply: signedUpload,
  },
  'GET api/reviews/:id/photos': {
    summary: "A review's photos, with URLs that last ten minutes.",
    callers: USER_OR_SECRET_KEY,
    reply: pageOf(photo),
  },
} satisfies Routes
