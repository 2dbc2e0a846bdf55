/** Set by scripts/console/build.ts. */
declare const SUPABASE_PROJECT: { url?: string; publishableKey: string }

declare module '*.css'
