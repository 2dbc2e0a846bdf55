import { z } from 'zod'
import { codesWith } from './error-codes.ts'
import { model } from './route.ts'

export const errorReply = model('Error', () =>
  z.object({ error: z.object({ code: z.enum(codesWith('status')), message: z.string() }) }),
)
