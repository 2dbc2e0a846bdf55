create type private.trouble as (account_id uuid, operation_type text, departure private.departure);
comment on type private.trouble is 'A departure of one of an account''s operations. "Overdue" has the silence as its value and the period as its usual, in seconds.';

create function private.troubles(at timestamptz) returns setof private.trouble
language sql stable set search_path = '' set jit = off as $$
  with operations as (
    select s.*, t.is_login_attempt, max(s.last_at) over (partition by s.account_id) as account_last_at
    from private.operation_states s join public.operation_types t on t.id = s.operation_type
  ),
  departed as (
    select o.account_id, o.operation_type, d as departure from operations o, unnest(o.departures) d where o.departures <> '{}'
    union all
    select o.account_id, o.operation_type, ('Failing', 'together', o.last_at, 1, 1, f.usual_share, null)::private.departure
    from private.failing_together() f join operations o using (account_id, operation_type)
    union all
    select o.account_id, o.operation_type, ('Failing', 'logins', o.last_at, p.consecutive_failures, 1, null, null)::private.departure
    from public.session_profiles p join operations o on o.account_id = p.account_id and o.is_login_attempt
    where p.consecutive_failures >= (select private.setting('alert_failed_logins')::integer)
  ),
  present as (
    select d.*, o.last_at, o.account_last_at
    from departed d join operations o using (account_id, operation_type)
    -- An operation that its account has done without for two weeks has been retired.
    where o.last_at > o.account_last_at - interval '14 days' or (d.departure).signal = 'logins'
  )
  select p.account_id, p.operation_type, p.departure from present p
  union all
  select o.account_id, o.operation_type, (
    'Overdue', (u.cadence).pattern, o.last_at, 0, extract(epoch from at - o.last_at), extract(epoch from (u.cadence).period), null
  )::private.departure
  from operations o join private.usuals u using (account_id, operation_type)
  where o.due_at < at and o.last_at > o.account_last_at - interval '14 days'
    -- Logins and replies are made when they are needed, so they are missed only if all else has stopped too.
    and (not o.is_login_attempt and (u.cadence).pattern <> 'irregular' or o.account_last_at < o.last_at + (o.due_at - o.last_at) / 2)
    -- If the last that an account did was to fail, that is why it has stopped.
    and o.account_id not in (
      select p.account_id from present p where (p.departure).kind = 'Failing' and p.last_at > p.account_last_at - interval '10 minutes'
    )
$$;
comment on function private.troubles is 'All that is wrong with any account, paused or not.';

create function private.update_account_states(troubles private.trouble[]) returns void
language sql set search_path = '' set jit = off as $$
  merge into private.account_states old
  using (
    select a.id, a.organization_id, s.last_success_at,
      coalesce(t.health, case when s.is_known then 'OK' else 'NEW' end::public.account_health) as health
    from public.platform_accounts a
    join (
      select o.account_id, max(o.last_success_at) as last_success_at, bool_or(o.is_known) as is_known
      from private.operation_states o group by 1
    ) s on s.account_id = a.id
    left join (
      select t.account_id, min(case (t.departure).kind
        when 'Failing' then 'FAILING' when 'Overdue' then 'SILENT' when 'LowYield' then 'EMPTY' when 'FieldLost' then 'EMPTY'
      end::public.account_health) as health
      from unnest(troubles) t group by 1
    ) t on t.account_id = a.id
  ) new on old.account_id = new.id
  when matched and (old.health, old.last_success_at) is distinct from (new.health, new.last_success_at) then
    update set health = new.health, last_success_at = new.last_success_at
  when not matched then
    insert (account_id, organization_id, health, last_success_at) values (new.id, new.organization_id, new.health, new.last_success_at)
$$;
comment on function private.update_account_states is 'Gives each account the health of its worst trouble. One that is only slow is OK.';

revoke all on function private.troubles, private.update_account_states from public;
grant execute on function private.troubles, private.update_account_states to service_role;
