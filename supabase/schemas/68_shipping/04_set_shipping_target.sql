create function private.set_shipping_target(target uuid) returns void
language plpgsql set search_path = '' set lock_timeout = '2s' as $$
begin
  if target is not distinct from (select s.target from private.shipping s) then
    return;
  end if;

  perform private.reset_outbox('clickhouse');
  delete from private.shipping where true;
  delete from private.shipping_gaps where true;
  if target is not null then
    insert into private.shipping (target) values (target);
    insert into private.shipping_gaps (month, status) select p.month, p.status from private.log_partitions p;
  end if;
end
$$;
comment on function private.set_shipping_target is 'Starts shipping afresh when the ClickHouse table is a new one. Null turns shipping off.';

revoke all on function private.set_shipping_target from public;
grant execute on function private.set_shipping_target to service_role;
