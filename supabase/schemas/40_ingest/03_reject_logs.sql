create function private.accepted_times() returns tstzrange
language plpgsql stable set search_path = '' as $$
begin
  return tstzrange(now() - make_interval(days => private.setting('archive_retention_days')::integer), now() + interval '1 day', '[]');
end
$$;
comment on function private.accepted_times is 'The times that an entry may have.';

create function private.reject_logs(entries private.log_entry[], only_organization uuid)
returns table (index integer, code text, message text)
language plpgsql set search_path = '' set plan_cache_mode = force_custom_plan as $$
declare
  oldest timestamptz := lower(private.accepted_times());
  newest timestamptz := upper(private.accepted_times());
  closed_successes tstzmultirange;
  closed_failures tstzmultirange;
begin
  select
    range_agg(c.period) filter (where c.status = 'SUCCESS'), range_agg(c.period) filter (where c.status = 'FAILED')
  into closed_successes, closed_failures
  from private.hold_log_partitions(array(
    select distinct date_trunc('month', d.day at time zone 'UTC')::date
    from (
      select distinct date_bin('1 day', e.created_at, '2000-01-01Z') from unnest(entries) e
      where e.created_at between oldest and newest
    ) d (day)
  )) c;

  return query
  select e.index, verdict.code, case verdict.code
    when 'UNKNOWN_ACCOUNT' then format('accountId: there is no account %s. Register it with POST api/accounts.', e.account_id)
    when 'ORGANIZATION_REQUIRED' then 'organizationId: is required with the secret key, for an account that is given by name. The logger has an option of that name.'
    when 'UNKNOWN_ORGANIZATION' then coalesce(
      'organizationId: this key writes to no organization ' || e.organization_id || '.',
      format('writtenWith: it was logged with the key %s…, whose organization this key does not write to.', e.written_with)
    )
    when 'UNKNOWN_PLATFORM' then private.unknown_platform(e.platform)
    when 'UNKNOWN_OPERATION_TYPE' then private.unknown_operation_type(e.operation_type)
    when 'TOO_FAR_AHEAD' then 'createdAt: more than a day ahead. Check the sender''s clock.'
    when 'TOO_OLD' then 'createdAt: older than the archive keeps.'
    when 'PARTITION_SEALED' then case
      when private.may_be_archived(e.created_at, e.id, coalesce(a.organization_id, n.organization_id))
        then 'createdAt: this entry is in the archive already, or may be.'
      else 'createdAt: this month''s partition is sealed while it is archived or restored. Send the entry again afterwards.'
    end
  end
  from unnest(entries) e
  left join public.platform_accounts a
    on a.id = e.account_id and (only_organization is null or a.organization_id = only_organization)
  left join private.named_entries(entries, only_organization) n on n.index = e.index
  left join public.operation_types t on t.id = e.operation_type
  cross join lateral (
    select case
      when a.id is null and e.account_id is not null then 'UNKNOWN_ACCOUNT'
      when n.refusal is not null then n.refusal
      when t.id is null then 'UNKNOWN_OPERATION_TYPE'
      when e.created_at > newest then 'TOO_FAR_AHEAD'
      when e.created_at < oldest then 'TOO_OLD'
      when e.created_at <@ case e.status when 'SUCCESS' then closed_successes else closed_failures end then case
        when not private.admit_late_entry(e.created_at, e.id, e.status, coalesce(a.organization_id, n.organization_id)) then 'PARTITION_SEALED'
      end
    end as code
  ) verdict
  where verdict.code is not null;
end
$$;
comment on function private.reject_logs is 'The entries that cannot be stored, and why. The partitions of the others then stay open until commit.';

revoke all on function private.accepted_times, private.reject_logs from public;
