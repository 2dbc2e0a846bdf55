create function public.write_reply(review_id uuid, content text, account_id uuid default null, replaces text default null)
returns public.review_details
language plpgsql set search_path = '' as $$
begin
  if content is null then
    perform private.fail(400, 'INVALID_REQUEST', 'content: a reply needs text. To remove one, withdraw it.');
  end if;
  perform private.request_reply(review_id, content, account_id, replaces);
  return (select d from public.review_details d where d.id = review_id);
end
$$;
comment on function public.write_reply is 'Writes or edits a review''s reply, or tries a failed one again. It is posted through the account that collected the review, unless another is given. replaces is the reply that the writer saw, or '''' for none; by default, the one now stored.';

revoke all on function public.write_reply from public, anon;
grant execute on function public.write_reply to authenticated, service_role;
