create function public.set_published_topic(topic text, target text) returns void
language plpgsql set search_path = '' as $$
#variable_conflict use_variable
begin
  if target is not distinct from (select t.target from private.published_topics t where t.topic = topic) then
    return;
  end if;

  perform private.reset_outbox('kafka:' || topic);
  delete from private.published_topics t where t.topic = topic;
  if target is not null then
    insert into private.published_topics (topic, target, history_until)
    values (topic, target, (select max(l.created_at) from public.operation_logs l));
  end if;
end
$$;
comment on function public.set_published_topic is 'Starts publishing afresh when the topic is a new one. A null target turns it off. For the secret key only.';

revoke all on function public.set_published_topic from public, anon, authenticated;
grant execute on function public.set_published_topic to service_role;
