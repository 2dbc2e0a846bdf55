import type { z } from 'zod'

/** One route, as the OpenAPI document describes it. The schemas are the ones that the route validates with. */
export interface RouteDoc {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /** Under /functions/v1, in Hono's spelling: `/api/accounts/:id`. */
  path: string
  summary: string
  /** The credentials that it takes. */
  auth: ('user' | 'secretKey' | 'tenantKey' | 'metricsKey')[]
  query?: z.ZodObject
  body?: z.ZodType
  /** What a 200 holds, in a sentence. */
  reply: string
}
