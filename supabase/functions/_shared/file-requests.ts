import { z } from 'zod'
import { uuid } from './contract/fields.ts'
import { imageType } from './contract/files.ts'

export type { ImageType } from './contract/files.ts'

export const newScreenshot = z.object({ accountId: uuid, contentType: imageType })
