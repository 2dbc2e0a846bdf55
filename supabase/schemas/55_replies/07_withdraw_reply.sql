create function public.withdraw_reply(review_id uuid, force boolean default false) returns public.review_details
language plpgsql set search_path = '' as $$
begin
  perform private.request_reply(review_id, null, null, force => force is true);
  return (select d from public.review_details d where d.id = review_id);
end
$$;
comment on function public.withdraw_reply is 'Cancels a reply that has not left yet, or has it deleted from the platform. With force, also one that the owner has since written there.';

revoke all on function public.withdraw_reply from public, anon;
grant execute on function public.withdraw_reply to authenticated, service_role;
