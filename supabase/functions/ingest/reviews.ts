import { Hono } from 'hono'
import type { IngestEnv } from './admission.ts'

export const reviewRoutes = new Hono<IngestEnv>()
