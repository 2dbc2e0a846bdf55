import { z } from 'zod'
import { plainText, uuid } from './contract/fields.ts'

const imageType = z.enum(
  ['image/png', 'image/jpeg', 'image/webp'],
  'must be image/png, image/jpeg or image/webp',
)

export type ImageType = z.output<typeof imageType>

export const newPhoto = z.object({ contentType: imageType })

export const newScreenshot = z.object({ accountId: uuid, contentType: imageType })

export const screenshotQuery = z.object({ path: plainText(200).describe("A log entry's screenshotPath.") })
