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

/** A GET under api, for a person or the secret key. */
export function read(path: string, summary: string, query: z.ZodObject | undefined, reply: string): RouteDoc {
  return { method: 'GET', path: `/api/${path}`, summary, auth: ['user', 'secretKey'], query, reply }
}
