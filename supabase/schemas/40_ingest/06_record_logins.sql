-- Counts add up and "newest" is a maximum, so the result does not depend on the order of arrival.
create function private.record_logins(stored private.stored_log[]) returns void
-- Planning would cost a small batch more than its work. The one plan finds each account by its key, whatever the tables' size.
language plpgsql set search_path = '' set plan_cache_mode = force_generic_plan
set enable_seqscan = off set enable_hashjoin = off set enable_mergejoin = off as $$
declare
  logins constant text[] := array(select t.id from public.operation_types t where t.is_login_attempt);
begin
  with batch as (
    -- This batch's attempts by account, newest first.
    select
      s.account_id, s.organization_id,
      count(*) filter (where s.status = 'SUCCESS') as successes,
      count(*) filter (where s.status = 'FAILED') as failures,
      min(s.created_at) as oldest_at,
      array_agg(s.attempt) as attempts,
      (array_agg(s.attempt) filter (where s.status = 'SUCCESS'))[1] as last_success,
      (array_agg(s.attempt) filter (where s.auth_type_detected is not null))[1] as last_detection
    from (
      select s.*, row(s.created_at, s.id, s.status, s.auth_type_detected)::public.login_attempt as attempt
      from unnest(stored) s
      where s.operation_type = any (logins)
      order by s.account_id, s.organization_id, s.created_at desc, s.id desc
    ) s
    group by s.account_id, s.organization_id
  ),
  merged as materialized (
    -- The same, joined with what each profile already holds.
    select
      b.account_id, b.organization_id, b.attempts,
      b.successes + coalesce(p.success_login_count, 0) as successes,
      b.failures + coalesce(p.failed_login_count, 0) as failures,
      case
        -- Attempts that are all newer than the stored ones, as most are, need no sort.
        when p.account_id is null or b.oldest_at > p.recent_logins[1].created_at then (b.attempts || p.recent_logins)[:10]
        else array(select a from unnest(b.attempts || p.recent_logins) a order by a.created_at desc, a.id desc limit 10)
      end as recent,
      greatest(b.last_success, p.last_success) as last_success,
      greatest(b.last_detection, p.last_detection) as last_detection,
      p.last_success as earlier_success,
      coalesce(p.consecutive_failures, 0) as earlier_run
    from batch b
    left join public.session_profiles p on p.account_id = b.account_id
  ),
  accounts as (
    -- An account that was deleted meanwhile drops out here.
    update public.platform_accounts a
    set is_logged_in = m.recent[1].status = 'SUCCESS', last_login_at = (m.last_success).created_at
    from merged m
    where a.id = m.account_id
    returning m.*
  )
  merge into public.session_profiles p
  using (
    select m.*, case
      when m.successes = 0 then m.failures
      when m.last_success = any (m.recent) then array_position(m.recent, m.last_success) - 1
      when m.last_success = m.earlier_success then
        m.earlier_run + (select count(*) from unnest(m.attempts) a where a > m.last_success)
      -- A late success has split a run that is longer than the profile remembers.
      else private.count_failed_logins_after(m.account_id, m.last_success)
    end as run
    from accounts m
  ) m on p.account_id = m.account_id
  when matched then update set
    (success_login_count, failed_login_count, consecutive_failures, recent_logins, last_success, last_detection)
    = (m.successes, m.failures, m.run, m.recent, m.last_success, m.last_detection)
  when not matched then insert (
    account_id, organization_id, success_login_count, failed_login_count,
    consecutive_failures, recent_logins, last_success, last_detection
  ) values (m.account_id, m.organization_id, m.successes, m.failures, m.run, m.recent, m.last_success, m.last_detection);
end
$$;
comment on function private.record_logins is 'Folds new rows into session profiles and account login state. The caller has locked their organizations.';

create function private.count_failed_logins_after(account uuid, attempt public.login_attempt) returns bigint
language sql stable set search_path = '' as $$
  select count(*) from public.operation_logs l
  where l.account_id = account and l.status = 'FAILED'
    and l.created_at >= attempt.created_at and (l.created_at, l.id) > (attempt.created_at, attempt.id)
    and l.operation_type in (select t.id from public.operation_types t where t.is_login_attempt)
$$;

revoke all on function private.record_logins, private.count_failed_logins_after from public;
