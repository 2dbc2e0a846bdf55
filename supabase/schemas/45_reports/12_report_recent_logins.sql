create function public.report_recent_logins(account_id uuid)
returns table (attempts bigint, successes bigint, score numeric)
language sql stable set search_path = '' as $$
  select count(*), count(*) filter (where l.status = 'SUCCESS'),
    private.success_rate(count(*) filter (where l.status = 'SUCCESS'), count(*))
  from (
    select l.status
    from public.operation_types t
    cross join public.list_logs(
      account_id => account_id, operation_type => t.id, page_size => 100,
      -- Successes leave before failures do, so months that have lost either would skew the score.
      range_from => (select max(upper(p.period)) from private.archived_periods() p)
    ) l
    where t.is_login_attempt
    order by l.created_at desc, l.id desc
    limit 100
  ) l
$$;
comment on function public.report_recent_logins is 'An account''s score over its last 100 login attempts.';

revoke all on function public.report_recent_logins from public, anon;
grant execute on function public.report_recent_logins to authenticated, service_role;
