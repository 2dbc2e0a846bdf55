create function private.check_health(out security_errors integer, out database_percent numeric, out storage_percent numeric)
language plpgsql set search_path = '' as $$
declare
  subjects text[] := '{}';
  finding record;
  budget record;
begin
  -- Runs take turns, so that a slow one cannot undo a newer one's verdict.
  perform pg_advisory_xact_lock(hashtextextended('reviewops.check_health', 0));

  -- One alert for each fault, so that an old one cannot hide a new one.
  for finding in select f.*, f.rule || ' ' || f.object as subject from private.schema_findings() f where f.level = 'error' loop
    subjects := subjects || finding.subject;
    perform private.set_alert(
      'SecurityCheck', finding.subject, true, format('%s %s.', finding.object, finding.problem),
      jsonb_build_object('rule', finding.rule, 'remedy', finding.remedy), severity => 'critical'
    );
  end loop;
  perform private.set_alert(a.kind, a.subject, false, a.summary)
  from public.alerts a where a.kind = 'SecurityCheck' and a.resolved_at is null and a.subject <> all (subjects);
  security_errors := cardinality(subjects);

  -- An open alert never changes, so each level has its own.
  for budget in select * from private.budget_use() loop
    perform private.set_alert(
      budget.resource || 'Budget', step.severity, coalesce(budget.level <= step.level, false),
      format('%s use is %s, which is %s%% of its budget.', budget.resource, pg_size_pretty(budget.used_bytes), budget.percent),
      jsonb_build_object('usedBytes', budget.used_bytes, 'budgetBytes', budget.budget_bytes, 'setting', budget.setting),
      severity => step.severity
    )
    from (values ('warning'::private.finding_level, 'warning'), ('error', 'critical')) step (level, severity);
    if budget.resource = 'Database' then
      database_percent := budget.percent;
    else
      storage_percent := budget.percent;
    end if;
  end loop;
end
$$;
comment on function private.check_health is 'Opens and resolves the alerts about security and budgets. Safe to repeat.';

revoke all on function private.check_health from public;
grant execute on function private.check_health to service_role;
