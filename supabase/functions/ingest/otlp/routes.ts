import { Hono } from 'hono'
import type { IngestEnv } from '../admission.ts'

export const otlpRoutes = new Hono<IngestEnv>()
