import { tempProject } from '../support/temp-project.ts'

const ECHO = `
export default {
  async fetch(request) {
    const { pathname, search } = new URL(request.url)
    if (pathname.endsWith('/stream')) return new Response(request.body)
    if (pathname.endsWith('/refuse')) return new Response('too large', { status: 413 })
    const authorization = request.headers.get('authorization')
    return Response.json({ path: pathname + search, authorization, env: { ...process.env } })
  },
}`

/** A small project, so that these tests depend on the stack alone and not on our schema. */
export function fixtureProject(files = {}) {
  return tempProject({
    'supabase/migrations/20260101000000_notes.sql': `
      create table public.notes (id int primary key, author uuid);
      alter table public.notes enable row level security;
      create policy "Authors read their notes" on public.notes for select using (author = auth.uid());
      grant select on public.notes to authenticated;
      grant all on public.notes to service_role;`,
    'supabase/seed.sql': 'insert into public.notes (id) select generate_series(1, 1001);',
    // config.toml has verify_jwt off for `api`.
    'supabase/functions/api/index.ts': ECHO,
    ...files,
  })
}
