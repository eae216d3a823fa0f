function expect_error(kind, words, action)
%EXPECT_ERROR  ACTION raises slra:KIND, with WORDS in its message.
try
  action();
catch failure
  assert(strcmp(failure.identifier, ['slra:', kind]) && ~isempty(strfind(failure.message, words)), ...
         'expected slra:%s with "%s", got %s: %s', kind, words, failure.identifier, failure.message);
  return
end
error('tests:failed', 'no error from %s', func2str(action));
end
