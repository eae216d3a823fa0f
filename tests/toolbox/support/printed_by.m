function printed = printed_by(code)
%PRINTED_BY  Runs CODE in a workspace of its own.
printed = evalc(code);
end
