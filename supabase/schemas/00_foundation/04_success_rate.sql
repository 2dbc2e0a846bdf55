create function private.success_rate(successes numeric, attempts numeric) returns numeric
language plpgsql immutable parallel safe set search_path = '' as $$
begin
  return round(100 * successes / nullif(attempts, 0), 2);
end
$$;
comment on function private.success_rate is 'Every rate and score: 0 to 100, two decimals, null with no attempts.';

revoke all on function private.success_rate from public;
grant execute on function private.success_rate to authenticated, service_role;
